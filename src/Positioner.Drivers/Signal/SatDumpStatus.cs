using System.Text.Json;

namespace Positioner.Drivers.Signal;

/// <summary>What SatDump's <c>/api</c> says of the signal.</summary>
/// <param name="Locked">Whether a decoder has frames; null where the pipeline has none that tells.</param>
internal readonly record struct SatDumpStatus(double SnrDb, bool? Locked)
{
    private const int MostDepth = 16;
    private const double MostSnrDb = 200;

    /// <summary>Null while no demodulator runs, as between passes.</summary>
    /// <param name="vfo">Which of several pipelines to read. It may be left out where only one runs.</param>
    public static SatDumpStatus? Parse(ReadOnlyMemory<byte> json, string? vfo)
    {
        try
        {
            using var document = JsonDocument.Parse(json, new() { MaxDepth = MostDepth });
            var root = document.RootElement;
            return vfo is not null
                ? OfVfo(Child(Child(root, "vfos"), vfo))
                : OfModules(root) ?? OfVfo(root) ?? OfOnlyVfo(Child(root, "vfos"));
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            throw new DeviceException(
                "Its answer is not SatDump's status. Check that signal.address is what --http_server was given.",
                error
            );
        }
    }

    private static SatDumpStatus? OfVfo(JsonElement vfo) => OfModules(Child(vfo, "live_pipeline"));

    private static SatDumpStatus? OfOnlyVfo(JsonElement vfos)
    {
        var running = Children(vfos).Select(OfVfo).OfType<SatDumpStatus>().ToList();
        return running.Count switch
        {
            0 => null,
            1 => running[0],
            _ => throw new DeviceException("It runs several pipelines at once. Name the one to peak on with signal.vfo."),
        };
    }

    private static SatDumpStatus? OfModules(JsonElement modules)
    {
        var snr = Field(modules, "snr");
        if (snr.ValueKind != JsonValueKind.Number || !snr.TryGetDouble(out double snrDb) || Math.Abs(snrDb) > MostSnrDb)
        {
            return null;
        }

        // Meteor's LRPT decoder has a correlator in place of a deframer.
        return new(snrDb, Flag(Field(modules, "deframer_lock")) ?? Flag(Field(modules, "correlator_lock")));
    }

    // From whichever module has it.
    private static JsonElement Field(JsonElement modules, string name) =>
        Children(modules).Select(module => Child(module, name)).FirstOrDefault(field => field.ValueKind != JsonValueKind.Undefined);

    private static bool? Flag(JsonElement flag) => flag.ValueKind is JsonValueKind.True or JsonValueKind.False ? flag.GetBoolean() : null;

    private static JsonElement Child(JsonElement parent, string name) =>
        parent.ValueKind == JsonValueKind.Object && parent.TryGetProperty(name, out var child) ? child : default;

    private static IEnumerable<JsonElement> Children(JsonElement parent) =>
        parent.ValueKind == JsonValueKind.Object ? parent.EnumerateObject().Select(child => child.Value) : [];
}
