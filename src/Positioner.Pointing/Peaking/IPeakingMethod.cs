using Positioner.Pointing.Readings;

namespace Positioner.Pointing.Peaking;

/// <summary>One tick, as a peaking method sees it.</summary>
/// <param name="NextS">The end of the tick.</param>
/// <param name="Beam">Where the beam is now, against the corrected target.</param>
internal readonly record struct Moment(double NowS, double NextS, TargetGeometry Target, Agility Agility, BeamOffset Beam);

/// <summary>A way to move the beam about the corrected target and learn from the level.</summary>
internal interface IPeakingMethod
{
    /// <summary>The method's own part of the state: all but what the belief knows.</summary>
    PeakingState State { get; }

    /// <summary>Starts afresh, for a new target.</summary>
    void Reset();

    /// <summary>The mount or the receiver cannot take part for now. What was learnt is kept.</summary>
    void Pause();

    /// <summary>One tick. Returns the offset to add to the corrected target at its end.</summary>
    BeamOffset Step(in Moment now);

    /// <summary>A level, stamped with when it was measured, that has come in this tick.</summary>
    void Add(in LevelReading level, in Moment now);
}
