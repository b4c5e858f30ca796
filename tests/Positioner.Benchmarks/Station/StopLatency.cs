using System.Diagnostics;
using MathNet.Numerics.Statistics;
using Positioner.Pointing.Tracking;

namespace Positioner.Benchmarks.Station;

/// <summary>From publishing <c>stop</c> to the tick that has handed the drive its first braking setpoint.</summary>
internal static class StopLatency
{
    private const int Stops = 500;

    public static Task Run() => HostedStation.Measure("[mount.azimuth]\ncontinuous = true", async (station, client) =>
        {
            var random = new Random(1);
            List<double> latenciesMs = [];
            for (int i = 0; i < Stops; i++)
            {
                await client.Command("\"command\":\"jog\",\"az_rate_deg_s\":5,\"duration_s\":5");
                while (station.Latest.Mode != Mode.Jog)
                {
                    await Task.Delay(5);
                }

                await Task.Delay(random.Next(20, 60));
                var clock = Stopwatch.StartNew();
                await client.Command("\"command\":\"stop\"");
                while (station.Latest.Mode != Mode.Idle)
                {
                    Thread.Yield();
                }

                latenciesMs.Add(clock.Elapsed.TotalMilliseconds);
            }

            Console.WriteLine(
                $"{Stops} stops: median {latenciesMs.Median():F1} ms, 99% {latenciesMs.Percentile(99):F1} ms, worst {latenciesMs.Max():F1} ms"
            );
        });
}
