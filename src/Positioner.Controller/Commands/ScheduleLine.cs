using System.Text.Json;
using Positioner.Controller.Configuration;
using Positioner.Controller.Files;
using Positioner.Pointing;

namespace Positioner.Controller.Commands;

/// <summary>One satellite of the schedule, as the user wrote it. A higher priority wins an overlap.</summary>
internal sealed record ScheduleLine(string Sat, int Priority, double MinElDeg, double? FrequencyMhz)
{
    public const int Most = 200;
    private const int MostPriority = 1000;

    public static ScheduleLine Read(Section line)
    {
        string? sat = line.OptionalNameOrNumber("sat");
        line.Require("sat", sat is not null, "is missing. Give a catalogue number or a name.");
        return new(
            sat ?? "",
            line.Integer("priority", -MostPriority, MostPriority, 0),
            line.Number("min_el_deg", 0, 89, 0),
            line.OptionalNumber("frequency_mhz", 1, 1e6)
        );
    }

    public static ScheduleLine Read(JsonElement line) =>
        new(
            line.OptionalText("sat") ?? throw new BadInputException("Each entry of satellites needs sat: a catalogue number or a name."),
            (int)(line.OptionalNumber("priority", -MostPriority, MostPriority) ?? 0),
            line.OptionalNumber("min_el_deg", 0, 89) ?? 0,
            line.OptionalNumber("frequency_mhz", 1, 1e6)
        );
}
