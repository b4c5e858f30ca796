using Positioner.Controller.Station;
using Positioner.Pointing.Targets;

namespace Positioner.Controller.Configuration;

internal static class TargetSettings
{
    /// <summary>The track command that a section names with <c>sat</c>, <c>geo_deg</c> or <c>body</c>; null where it names none.</summary>
    public static StationCommand? Read(Section section)
    {
        var (sat, geoDeg, body) = (
            section.OptionalNameOrNumber("sat"),
            section.OptionalNumber("geo_deg", -180, 360),
            section.Choice("body", "none", "sun", "moon")
        );
        section.Require(
            sat is null ? "geo_deg" : "sat",
            new[] { sat is not null, geoDeg is not null, body != "none" }.Count(given => given) <= 1,
            "is one of several targets. Give only one of sat, geo_deg and body."
        );
        return sat is not null ? new StationCommand.TrackSatellite(sat)
            : geoDeg is { } slotDeg ? new StationCommand.TrackTarget(new GeoTarget(slotDeg))
            : body == "none" ? null
            : new StationCommand.TrackTarget(body == "sun" ? BodyTarget.Sun : BodyTarget.Moon);
    }
}
