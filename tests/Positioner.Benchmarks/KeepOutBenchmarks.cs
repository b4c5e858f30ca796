using BenchmarkDotNet.Attributes;
using Positioner.Pointing.Mounts;
using Positioner.Pointing.Planning;

namespace Positioner.Benchmarks;

[MemoryDiagnoser]
public class KeepOutBenchmarks
{
    private readonly MountLimiter _limiter = new(
        new(new(-90, 450, 6, 6), new(0, 90, 6, 6)),
        [new(100, 140, -90, 35), new(250, 260, -90, 60)]
    );
    private readonly MountMotion _from = MountMotion.Resting(0, new(60, 10));

    [Benchmark]
    public MountMotion Tracking() => _limiter.Follow(_from, MountMotion.Resting(0.01, new(60.01, 10)));

    [Benchmark]
    public MountMotion Detouring() => _limiter.Follow(_from, MountMotion.Resting(0.01, new(300, 10)));
}
