using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using Positioner.Controller.Devices;
using Positioner.Controller.Files;

namespace Positioner.Controller.Station;

/// <param name="Trusted">False from just before a move until the mount rests again.</param>
internal sealed record StoredPosition(int Version, double AxisAzDeg, double AxisElDeg, bool Trusted) : IVersioned;

/// <param name="Lines">The list sent as a command; null to follow the configuration.</param>
/// <param name="Configured">The configuration's list at that time. Editing the configuration takes over again.</param>
internal sealed record StoredSchedule(int Version, ScheduleLine[]? Lines, ScheduleLine[] Configured, bool Paused) : IVersioned;

/// <param name="Pass">Which pass or calibration gave it, counting up. Points without one count as a single, oldest pass.</param>
internal sealed record StoredPoint(double AxisAzDeg, double AxisElDeg, double SourceAzDeg, double SourceElDeg, int Pass = 0);

/// <param name="TermsDeg">By the names of <see cref="Pointing.Mounts.AlignmentFit.Terms"/>.</param>
internal sealed record StoredAlignment(int Version, Dictionary<string, double> TermsDeg, StoredPoint[] Points) : IVersioned;

/// <summary>Where the embedded broker of a running controller can be reached.</summary>
internal sealed record StoredPort(int Version, int MqttPort) : IVersioned;

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    WriteIndented = true,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true
)]
[JsonSerializable(typeof(StoredPosition))]
[JsonSerializable(typeof(StoredSchedule))]
[JsonSerializable(typeof(StoredAlignment))]
[JsonSerializable(typeof(StoredCompass))]
[JsonSerializable(typeof(StoredPort))]
internal sealed partial class StoredJson : JsonSerializerContext;

/// <summary>The small files of one station in its data folder. With no folder, nothing is stored.</summary>
internal sealed class StoredState(string? dataDir, string station, Action<string> warn)
{
    public const int Version = 1;

    public StateFile<StoredPosition> Position => File("position", StoredJson.Default.StoredPosition);

    public StateFile<StoredSchedule> Schedule => File("schedule", StoredJson.Default.StoredSchedule);

    public StateFile<StoredAlignment> Alignment => File("alignment", StoredJson.Default.StoredAlignment);

    public StateFile<StoredCompass> Compass => File("compass", StoredJson.Default.StoredCompass);

    public StateFile<StoredPort> Port => File("port", StoredJson.Default.StoredPort);

    private StateFile<T> File<T>(string kind, JsonTypeInfo<T> type)
        where T : class, IVersioned => new(dataDir is null ? null : Path.Combine(dataDir, $"{station}.{kind}.json"), type, Version, warn);
}
