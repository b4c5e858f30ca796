using Positioner.Drivers.Links;
using Positioner.Pointing.Readings;

namespace Positioner.Drivers.Signal;

/// <param name="File">The file or named pipe that a running rtl_power writes; else <paramref name="Command"/> is run.</param>
/// <param name="SilentS">The longest wait for a sweep.</param>
public sealed record RtlPowerOptions(string? File, IReadOnlyList<string> Command, double LowHz, double HighHz, double SilentS = 60);

/// <summary>The power in a band, from rtl_power.</summary>
public static class RtlPowerLevel
{
    private const int MaxLineLength = 1 << 20;

    public static ISensor<LevelReading> Start(RtlPowerOptions options, TimeProvider time)
    {
        var feed = new SensorFeed<LevelReading>(
            time,
            options.SilentS,
            "rtl_power gives no sweeps. Check that it is running, and the dongle."
        );
        feed.Source = new Reconnector("rtl_power", Session, feed.Report);
        return feed;

        void Session(CancellationToken stop)
        {
            using var lines = new LineLink(
                options.File is { } path ? GrowingFileLink.Open(path) : StreamLink.Run(options.Command),
                MaxLineLength,
                time,
                stop
            );
            var sweeps = new RtlPowerSweeps(options.LowHz, options.HighHz, feed, time);
            while (true)
            {
                sweeps.Accept(lines.ReadLine(options.SilentS), lines.ArrivedS);
            }
        }
    }
}
