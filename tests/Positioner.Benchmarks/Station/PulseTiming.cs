using System.Diagnostics;
using MQTTnet;

namespace Positioner.Benchmarks.Station;

/// <summary>How late step pulses are at 4 kHz an axis, on the stand-in libgpiod, under 100 web requests and 100 MQTT messages a second.</summary>
internal static class PulseTiming
{
    private const double Seconds = 40;
    private const string Axis = "max_speed_deg_s = 2, max_accel_deg_s2 = 20, steps_per_deg = 2000";

    public static async Task Run(string program)
    {
        using var station = new OutsideStation();
        await Process.Start("tests/Support/gpiod/build", [station.Folder]).WaitForExitAsync();
        await station.Start(
            program,
            $$"""
            signal.source = "mqtt"
            [mount]
            driver = "step-dir"
            gpio_chip = 0
            azimuth = { step_pin = 17, dir_pin = 27, {{Axis}} }
            elevation = { step_pin = 23, dir_pin = 24, {{Axis}} }
            """
        );
        await station.Mqtt.Command("\"command\":\"set-position\",\"axis_az_deg\":0,\"axis_el_deg\":0");
        await station.Mqtt.Command("\"command\":\"point\",\"az_deg\":170,\"el_deg\":89");
        var before = await station.Metrics();

        using var timer = new PeriodicTimer(TimeSpan.FromMilliseconds(10));
        for (var clock = Stopwatch.StartNew(); clock.Elapsed.TotalSeconds < Seconds; await timer.WaitForNextTickAsync())
        {
            await Task.WhenAll(
                station.Http.GetStringAsync("api/live"),
                station.Mqtt.PublishStringAsync("positioner/station/in/signal", "{\"level_db\":-70.5}")
            );
        }

        var after = await station.Metrics();
        Console.WriteLine(
            $"{after["positioner_step_pulses_total"]} pulses, late by {LateUs("0.5"):F0} µs (median), {LateUs("0.99"):F0} µs (99%), {LateUs("1"):F0} µs (worst); "
                + $"{Rate("positioner_allocated_bytes_total") / 1e3:F0} kB/s of garbage, {1e3 * Seconds * Rate("positioner_gc_pause_seconds_total"):F1} ms of pauses for it"
        );

        double LateUs(string share) => 1e6 * after[$"positioner_step_lateness_seconds{{share=\"{share}\"}}"];

        double Rate(string metric) => (after[metric] - before[metric]) / Seconds;
    }
}
