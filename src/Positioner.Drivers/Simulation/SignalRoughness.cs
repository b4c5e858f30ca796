using Positioner.Pointing.Geometry;

namespace Positioner.Drivers.Simulation;

/// <summary>What the wanted transmitter and its path do to the power that arrives. The default is a steady carrier.</summary>
public sealed record SourceHabits
{
    /// <summary>How deep the fades of a tumbling spacecraft are.</summary>
    public double TumbleDb { get; init; }

    /// <summary>The time from one of those fades to the next.</summary>
    public double TumblePeriodS { get; init; } = 5;

    public double BeaconOnS { get; init; } = 3;

    /// <summary>A beacon's pause. Zero for a transmitter that stays on.</summary>
    public double BeaconOffS { get; init; }

    /// <summary>It is silent until this long after the simulation began.</summary>
    public double SwitchOnS { get; init; }

    public RecordedFading? Replay { get; init; }
}

/// <summary>What a receiver does to the level before it reports it. The default is a faithful one.</summary>
public sealed record ReceiverHabits
{
    /// <summary>Each level is the mean power over this long.</summary>
    public double AverageS { get; init; }

    /// <summary>Levels come in whole steps of this size.</summary>
    public double StepDb { get; init; }

    /// <summary>No level is reported under this much above the noise floor.</summary>
    public double? ClampSnrDb { get; init; }

    /// <summary>No level is reported over this much above the noise floor.</summary>
    public double? SaturationSnrDb { get; init; }

    /// <summary>The share of levels that are spikes.</summary>
    public double SpikeShare { get; init; }

    /// <summary>The greatest spike. Each is between half of this and all of it.</summary>
    public double SpikeDb { get; init; } = 15;

    /// <summary>It locks while the wanted signal is this far above noise and interference. Null: it tells nothing of a lock.</summary>
    public double? LockSnrDb { get; init; }
}

/// <summary>An unwanted transmitter that stands still: a neighbour on the GEO arc, or one on the ground.</summary>
/// <param name="LouderDb">Its power against that of the wanted source overhead.</param>
public sealed record OtherSource(SkyDirection Direction, double LouderDb)
{
    /// <summary>It stops this long after the simulation began.</summary>
    public double UntilS { get; init; } = double.PositiveInfinity;
}
