namespace Positioner.Pointing.Peaking.Ground;

/// <summary>The low part of a pass whose satellite is still below the horizon, as offsets from where the pass begins.</summary>
/// <param name="Halfway">Where the satellite will be after half of <see cref="LowPartS"/>.</param>
/// <param name="End">Where it will be after all of it.</param>
/// <param name="LeftS">It cannot be heard for at least this long.</param>
/// <param name="WaitS">Until the pass begins.</param>
internal readonly record struct ComingPass(BeamOffset Halfway, BeamOffset End, double LeftS, double WaitS)
{
    /// <summary>After this long, a LEO satellite is above anything that stands on the ground.</summary>
    public const double LowPartS = 180;

    // Near the horizon, a LEO satellite climbs at a rate between these.
    private const double FastestRiseDegS = 0.07;
    private const double SlowestRiseDegS = 0.02;

    // Further ahead, a satellite that is just below the horizon is setting from its last pass.
    private const double LongestWaitS = 600;

    /// <summary>It moves fast enough to be told from a transmitter that stands still.</summary>
    public bool IsMoving => End.LengthDeg > TargetGeometry.MovingDegS * LowPartS;

    /// <summary>How long a satellite surely stays unheard. It is NaN for one that is up, or whose pass is far off.</summary>
    /// <param name="waitS">Until the pass begins, which may be well above the horizon.</param>
    /// <param name="beginsAtDeg">The elevation at which it does.</param>
    public static double UnheardS(double waitS, double elevationDeg, double beginsAtDeg)
    {
        double toHorizonS = Math.Max(-elevationDeg / FastestRiseDegS, waitS - beginsAtDeg / SlowestRiseDegS);
        return elevationDeg < 0 && waitS < LongestWaitS ? Math.Min(waitS, toHorizonS) : double.NaN;
    }

    /// <summary>The track after a share of the low part, by the parabola through its three points.</summary>
    public BeamOffset At(double share) => Halfway * (4 * share * (1 - share)) + End * (share * (2 * share - 1));
}
