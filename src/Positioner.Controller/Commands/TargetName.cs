using System.Text.Json;
using Positioner.Controller.Configuration;
using Positioner.Controller.Files;
using Positioner.Pointing;
using Positioner.Pointing.Targets;
using Positioner.Pointing.Text;

namespace Positioner.Controller.Commands;

/// <summary>A target as users name it, in a command, the configuration or a stored order. Exactly one part is set.</summary>
/// <param name="Sat">A catalogue number or a name.</param>
internal sealed record TargetName(string? Sat = null, double? GeoDeg = null, string? Body = null)
{
    private const double LeastSlotDeg = -180;
    private const double MostSlotDeg = 360;

    private int Parts => (Sat is null ? 0 : 1) + (GeoDeg is null ? 0 : 1) + (Body is null ? 0 : 1);

    public static TargetName Of(ITarget target) =>
        target switch
        {
            SatelliteTarget satellite => new(Sat: $"{satellite.Elements.Number}"),
            GeoTarget slot => new(GeoDeg: slot.LongitudeDeg),
            _ => new(Body: target.Name.ToLowerInvariant()),
        };

    /// <summary>Null where the section names none.</summary>
    public static TargetName? Read(Section section)
    {
        string body = section.Choice("body", "none", "sun", "moon");
        var name = new TargetName(
            section.OptionalNameOrNumber("sat"),
            section.OptionalNumber("geo_deg", LeastSlotDeg, MostSlotDeg),
            body == "none" ? null : body
        );
        bool isOne = section.Require(
            name.Sat is null ? "geo_deg" : "sat",
            name.Parts <= 1,
            "is one of several targets. Give only one of sat, geo_deg and body."
        );
        return isOne && name.Parts == 1 ? name : null;
    }

    public static TargetName Read(JsonElement message) =>
        new(
            message.OptionalText("sat"),
            message.OptionalNumber("geo_deg", LeastSlotDeg, MostSlotDeg),
            message.OptionalText("body")?.Trim().ToLowerInvariant()
        );

    /// <summary>Throws <see cref="BadInputException"/> unless it names one target.</summary>
    public StationCommand.Track Command(double? frequencyMhz = null) =>
        (Sat, GeoDeg, Body) switch
        {
            ({ } sat, null, null) => new StationCommand.TrackSatellite(sat, frequencyMhz),
            (null, >= LeastSlotDeg and <= MostSlotDeg and { } slotDeg, null) => new StationCommand.TrackTarget(
                new GeoTarget(slotDeg),
                frequencyMhz
            ),
            (null, null, "sun") => new StationCommand.TrackTarget(BodyTarget.Sun, frequencyMhz),
            (null, null, "moon") => new StationCommand.TrackTarget(BodyTarget.Moon, frequencyMhz),
            (null, null, { } body) => throw new BadInputException($"body is '{UserText.Excerpt(body)}'. Give sun or moon."),
            _ => throw new BadInputException("track needs exactly one of sat, geo_deg and body."),
        };
}
