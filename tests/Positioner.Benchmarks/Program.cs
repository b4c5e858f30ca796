using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;

// Whole jobs, too long to repeat, are run once by name.
switch (args)
{
    case ["catalogue", var elementFile]:
        Environment.ExitCode = Positioner.Benchmarks.Orbits.CataloguePassBenchmark.Run(elementFile);
        return;
    case ["pattern", var passes, var outFolder]:
        Environment.ExitCode = await Positioner.Benchmarks.Patterns.PatternLoad.Run(
            int.Parse(passes, System.Globalization.CultureInfo.InvariantCulture),
            outFolder
        );
        return;
    case ["collect"]:
        Environment.ExitCode = await Positioner.Benchmarks.Patterns.CollectLoad.Run();
        return;
    case ["stop-latency"]:
        await Positioner.Benchmarks.Station.StopLatency.Run();
        return;
    case ["footprint", var program]:
        await Positioner.Benchmarks.Station.Footprint.Run(program);
        return;
    case ["pulses", var program]:
        await Positioner.Benchmarks.Station.PulseTiming.Run(program);
        return;
    case ["peaking", var stations, var fadingFile]:
        Positioner.Benchmarks.Station.PeakingTable.Run(int.Parse(stations, System.Globalization.CultureInfo.InvariantCulture), fadingFile);
        return;
    case ["month"]:
        Positioner.Benchmarks.Station.Month.Run();
        return;
}

// In process: the default toolchain would rebuild the whole solution for each run.
var config = DefaultConfig.Instance.AddJob(Job.ShortRun.WithToolchain(InProcessEmitToolchain.Instance));
BenchmarkSwitcher.FromAssembly(System.Reflection.Assembly.GetExecutingAssembly()).Run(args, config);
