using Positioner.Drivers.Simulation;

namespace Positioner.Benchmarks.Station;

/// <summary>What a program costs while it tracks a LEO pass on simulated axes, logs 20 levels a second and serves MQTT and the web.</summary>
internal static class Footprint
{
    private const double Seconds = 120;

    public static async Task Run(string program)
    {
        using var station = new OutsideStation();
        double readyS = await station.Start(program, "signal.source = \"simulated\"");
        await station.Mqtt.Command($"\"command\":\"track\",\"sat\":{MadeUpPass.Number}");
        await Task.Delay(TimeSpan.FromSeconds(10));
        var before = await station.Metrics();
        await Task.Delay(TimeSpan.FromSeconds(Seconds));
        var after = await station.Metrics();

        Console.WriteLine(
            after["positioner_in_pass"] == 0
                ? "The station did not track."
                : $"Ready in {readyS:F2} s; {after["process_resident_memory_bytes"] / (1 << 20):F0} MiB resident; "
                    + $"{100 * Rate("process_cpu_seconds_total"):F1}% of a core; {Rate("positioner_allocated_bytes_total") / 1e3:F0} kB/s of garbage"
        );

        double Rate(string metric) => (after[metric] - before[metric]) / Seconds;
    }
}
