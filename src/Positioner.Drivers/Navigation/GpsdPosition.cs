using System.Text.Json;
using Positioner.Drivers.Links;
using Positioner.Pointing.Geometry;
using Positioner.Pointing.Readings;

namespace Positioner.Drivers.Navigation;

/// <summary>Fixes from gpsd's TPV reports.</summary>
public static class GpsdPosition
{
    private const int MaxLineLength = 1 << 14;
    private const double SilentS = 5,
        ReconnectS = 30;

    public static ISensor<PositionFix> Start(LinkAddress address, NavigationAid aid, TimeProvider time)
    {
        string name = $"gpsd at {address}";
        var feed = new SensorFeed<PositionFix>(
            time,
            SilentS,
            $"{name} gives no new fix. Check with cgps that it has a receiver, and the receiver a view of the sky."
        );
        var epoch = new FreezeWatch(limitS: 3);
        feed.Source = new Reconnector(name, Session, feed.Report);
        return feed;

        void Session(CancellationToken stop)
        {
            using var lines = new LineLink(address.Open(stop), MaxLineLength, time, stop);
            feed.Report(null);
            lines.Send("?WATCH={\"enable\":true,\"json\":true};\n");
            while (true)
            {
                if (
                    Parse(lines.ReadLine(ReconnectS), lines.ArrivedS) is { } fix
                    && !epoch.IsFrozen(fix.Utc?.UnixSeconds ?? double.NaN, fix.AtS)
                )
                {
                    aid.Update(fix);
                    feed.Publish(fix with { AtS = epoch.SinceS });
                }
            }
        }
    }

    internal static PositionFix? Parse(ReadOnlySpan<char> line, double nowS)
    {
        if (!line.Contains("\"TPV\"", StringComparison.Ordinal))
        {
            return null;
        }

        try
        {
            using var document = JsonDocument.Parse(line.ToString(), new() { MaxDepth = 8 });
            var report = document.RootElement;
            if (
                !report.GetProperty("class").ValueEquals("TPV")
                || Number("mode", 2, 3) is not { } mode
                || Number("lat", -90, 90) is not { } latitude
                || Number("lon", -180, 180) is not { } longitude
            )
            {
                return null;
            }

            // Before version 3.20 there is only "alt", above sea level.
            double? altitudeM = Height("altHAE") ?? (Height("altMSL") ?? Height("alt")) + (Number("geoidSep", -200, 200) ?? 0);
            Instant? utc =
                report.TryGetProperty("time", out var stamp)
                && stamp.ValueKind == JsonValueKind.String
                && stamp.TryGetDateTimeOffset(out var when)
                    ? Instant.From(when)
                    : null;
            return new(nowS, latitude, longitude, mode == 3 ? altitudeM : null, utc, Number("track", 0, 360), Number("speed", 0, 1000));

            double? Height(string key) => Number(key, Site.MinAltitudeM, Site.MaxAltitudeM);

            double? Number(string key, double min, double max) =>
                report.TryGetProperty(key, out var item)
                && item.ValueKind == JsonValueKind.Number
                && item.TryGetDouble(out double value)
                && value >= min
                && value <= max
                    ? value
                    : null;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or KeyNotFoundException)
        {
            return null;
        }
    }
}
