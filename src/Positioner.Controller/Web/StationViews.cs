using System.Text.Json;
using Positioner.Controller.Station;
using Positioner.Pointing.Mounts;

namespace Positioner.Controller.Web;

/// <summary>The station, as the page needs it.</summary>
internal static class StationViews
{
    /// <summary>State and telemetry of one tick.</summary>
    public static byte[] Live(GroundStation station)
    {
        var snapshot = station.Latest;
        byte[] state = StationReport.State(station, snapshot),
            telemetry = StationReport.Telemetry(snapshot);
        return Json.Object(json =>
        {
            json.WriteBoolean("stalled", Monitoring.IsStalled(station, snapshot));
            json.WritePropertyName("state");
            json.WriteRawValue(state, skipInputValidation: true);
            json.WritePropertyName("telemetry");
            json.WriteRawValue(telemetry, skipInputValidation: true);
        });
    }

    /// <summary>What the configuration fixes: limits, mask and keep-outs.</summary>
    public static byte[] Layout(GroundStation station) =>
        Json.Object(json =>
        {
            var (settings, site) = (station.Settings, station.Latest.Site);
            json.WriteString("name", settings.Site.Name);
            json.Number("latitude_deg", site.LatitudeDeg);
            json.Number("longitude_deg", site.LongitudeDeg);
            json.Number("beamwidth_deg", settings.Site.BeamwidthDeg);
            json.Number("sun_avoid_deg", settings.Tracker.SunAvoidDeg);
            WriteAxis(json, "azimuth", settings.Tracker.Limits.Azimuth);
            WriteAxis(json, "elevation", settings.Tracker.Limits.Elevation);
            json.Pairs("mask", Enumerable.Range(0, 360).Select(azDeg => ((double)azDeg, settings.Planning.Mask.ElevationAt(azDeg))));
            json.Objects("keep_outs", settings.Tracker.KeepOuts, sector =>
            {
                json.Number("az_from_deg", sector.AzFromDeg);
                json.Number("width_deg", sector.WidthDeg);
                json.Number("el_min_deg", sector.ElMinDeg);
                json.Number("el_max_deg", sector.ElMaxDeg);
            });
        });

    /// <summary>Points of a plot, each a list of two numbers.</summary>
    public static void Pairs(this Utf8JsonWriter json, string name, IEnumerable<(double X, double Y)> points)
    {
        json.WriteStartArray(name);
        foreach (var (x, y) in points.Where(point => double.IsFinite(point.X + point.Y)))
        {
            json.WriteStartArray();
            json.WriteNumberValue(Math.Round(x, 2));
            json.WriteNumberValue(Math.Round(y, 2));
            json.WriteEndArray();
        }

        json.WriteEndArray();
    }

    private static void WriteAxis(Utf8JsonWriter json, string name, AxisLimits limits)
    {
        json.WriteStartObject(name);
        json.Number("min_deg", limits.MinDeg);
        json.Number("max_deg", limits.MaxDeg);
        json.Number("max_speed_deg_s", limits.MaxSpeedDegS);
        json.WriteEndObject();
    }
}
