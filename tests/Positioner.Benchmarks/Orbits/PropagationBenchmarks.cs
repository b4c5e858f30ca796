using BenchmarkDotNet.Attributes;
using Positioner.Pointing.Geometry;
using Positioner.Pointing.Orbits;
using Positioner.Pointing.Targets;

namespace Positioner.Benchmarks.Orbits;

[MemoryDiagnoser]
public class PropagationBenchmarks
{
    private static readonly Instant Epoch = Instant.Parse("2026-03-01T12:00:00Z");
    private readonly Site _site = new(53.21, 50.18, 120);
    private readonly SatelliteTarget _low = new(
        new()
        {
            Epoch = Epoch,
            MeanMotionRevDay = 15.2,
            Eccentricity = 0.0012,
            InclinationDeg = 97.4,
            Bstar = 2e-4,
        }
    );
    private readonly SatelliteTarget _geo = new(
        new()
        {
            Epoch = Epoch.AddSeconds(-200 * 86_400),
            MeanMotionRevDay = 1.0027,
            Eccentricity = 2e-4,
            InclinationDeg = 0.05,
        }
    );
    private int _calls;

    [Benchmark]
    public InertialState LeoPropagation() => _low.TryState(NextTime(), out var state) ? state : throw new InvalidOperationException();

    [Benchmark]
    public Look LeoLook() => LookAt(_low);

    [Benchmark]
    public Look GeoLook200DaysFromEpoch() => LookAt(_geo);

    [Benchmark]
    public Look MoonLook() => LookAt(BodyTarget.Moon);

    private Look LookAt(ITarget target) => target.TryLook(NextTime(), _site, out var look) ? look : throw new InvalidOperationException();

    // Two days, in steps of 10 s.
    private Instant NextTime() => new(Epoch.UnixTicks + (_calls++ & 0x3FFF) * 10 * TimeSpan.TicksPerSecond);
}
