using Positioner.Drivers;
using Positioner.Drivers.Axes;
using Positioner.Drivers.Navigation;
using Positioner.Drivers.Simulation;
using Positioner.Pointing.Mounts;
using Positioner.Pointing.Peaking;
using Positioner.Pointing.Readings;
using Positioner.Pointing.Tracking;

namespace Positioner.Controller.Devices;

/// <summary>The devices that a station runs on. Past this point nothing knows which are simulated.</summary>
internal sealed record StationDevices(IMountDrive Mount)
{
    public ISensor<LevelReading>? Level { get; init; }

    public ISensor<AttitudeReading>? Attitude { get; init; }

    public ISensor<PositionFix>? Position { get; init; }

    public IOutputLine? TransmitInhibit { get; init; }

    /// <summary>Wants the fixes that come over MQTT. A receiver gives it its own.</summary>
    public NavigationAid? Aid { get; init; }

    public FeedComparator? Feeds { get; init; }

    /// <summary>The pose of a mount that starts homed.</summary>
    public AxisPose? StartPose { get; init; }

    /// <summary>The drive counts from wherever it starts, so the position must be found or remembered.</summary>
    public bool CountsSteps { get; init; }

    /// <summary>Each device from where the configuration says: hardware, the simulated world, or a buffer that MQTT fills.</summary>
    public static StationDevices Choose(
        DeviceSettings names,
        TrackerSettings tracker,
        IReadOnlyList<BeamOffset> feedOffsets,
        DeviceSet? real,
        SimulatedWorld world
    )
    {
        var feeds = feedOffsets.Count == 0 ? null : new FeedComparator(feedOffsets, tracker.Peaking.BeamwidthDeg);
        world.FeedLevels = feeds is not null && names.SignalSource == "simulated" ? feeds.Add : null;
        return new(real?.Mount ?? world.Mount)
        {
            Level = Pick(names.SignalSource, real?.Sensors.Level, world.Levels),
            Attitude = Pick(names.AttitudeSource, real?.Sensors.Attitude, world.AttitudeSensor?.Readings),

            // A vehicle with no receiver of its own takes its position from the broker.
            Position = Pick(
                names.PositionSource == "none" && tracker.Platform.IsMoving ? "mqtt" : names.PositionSource,
                real?.Sensors.Position,
                world.Gnss.Fixes
            ),
            TransmitInhibit = real?.TransmitInhibit,
            Aid = names.PositionAddress is null ? real?.Sensors.Aid : null,
            Feeds = feeds,
            CountsSteps = real?.Mount is { IsAbsolute: false },
            StartPose = real?.Mount is null ? world.Mount.TruePose : null,
        };
    }

    private static ISensor<T>? Pick<T>(string source, ISensor<T>? real, ISensor<T>? simulated)
        where T : struct =>
        source switch
        {
            "mqtt" => new ReadingBuffer<T>(),
            "simulated" => simulated,
            _ => real,
        };
}
