namespace Positioner.Pointing.Peaking;

public enum PeakingMethod
{
    Gradient,

    /// <summary>The plain baseline: step, compare, and keep or reverse.</summary>
    StepTrack,

    /// <summary>Several feeds give the error at once, so nothing is dithered.</summary>
    Monopulse,
}

/// <param name="SearchRadiusDeg">How far a search goes. Zero forbids searching.</param>
/// <param name="HoldS">How long a lost signal is waited for before it is sought.</param>
public sealed record PeakingSettings(
    bool Enabled,
    PeakingMethod Method,
    double BeamwidthDeg,
    double SearchRadiusDeg,
    double MaxCorrectionDeg,
    double HoldS
)
{
    // A base that was set down by eye may be 12° out, however narrow the beam.
    private const double LeastUsualSearchDeg = 15;

    /// <summary>The longest pause of a beacon. No search begins until nothing has been heard for this long.</summary>
    public double BeaconPauseS { get; init; } = 20;

    /// <summary>How long before a satellite rises its track may be listened along, for transmitters on the ground.</summary>
    public double SurveyS { get; init; } = 90;

    /// <summary>How long before a pass begins the receiver is tuned for it. No survey begins sooner.</summary>
    public double TunedS { get; init; } = double.PositiveInfinity;

    /// <summary>Given for a station that transmits. Once locked, its dither stays under the angle that releases the inhibit.</summary>
    public Tracking.InhibitSettings? TransmitRoom { get; init; }

    public static PeakingSettings Usual(double beamwidthDeg)
    {
        double searchDeg = Math.Clamp(4 * beamwidthDeg, LeastUsualSearchDeg, 45);
        return new(false, PeakingMethod.Gradient, beamwidthDeg, searchDeg, Math.Min(searchDeg + beamwidthDeg, 60), 60);
    }
}

public enum PeakingStage
{
    Off,

    /// <summary>There is no level, or no signal was found and it will try again.</summary>
    Waiting,

    /// <summary>Measuring the lobe's shape, to learn where its peak is and whether it is the main one.</summary>
    Probing,
    Searching,
    Locked,

    /// <summary>The signal is blocked, and the correction is kept.</summary>
    Holding,

    /// <summary>On the track with a small dither, and not yet sure that anything is heard.</summary>
    Listening,
}

/// <summary>What an operator should be told of.</summary>
public enum PeakingTrouble
{
    None,

    /// <summary>The main lobe is not on the programmed track.</summary>
    NothingOnTrack,

    /// <summary>A search out to the bound has found nothing.</summary>
    FoundNothing,

    /// <summary>The source was found along the GEO arc, and the receiver does not tell whether it is the wanted one.</summary>
    MayBeNeighbour,

    /// <summary>The drive makes no move small enough to stay inside the beam.</summary>
    DriveTooCoarse,

    /// <summary>The heading is not known, and a whole turn has found nothing.</summary>
    FoundNoHeading,

    /// <summary>The heading was taken from one of several sources, and the receiver does not tell whether it is the wanted one.</summary>
    DoubtfulHeading,
}

/// <param name="SigmaDeg">The correction's uncertainty: the RMS length of its error.</param>
/// <param name="TimeErrorS">How far ahead of its elements the satellite is.</param>
/// <param name="HeadingBiasDeg">How much too high the platform's heading reads.</param>
public readonly record struct PeakingState(
    PeakingStage Stage,
    BeamOffset Correction = default,
    double SigmaDeg = 0,
    double TimeErrorS = 0,
    double HeadingBiasDeg = 0,
    double DitherDeg = 0
)
{
    public PeakingTrouble Trouble { get; init; }

    /// <summary>The lobe's shape has been measured, and is that of the main one.</summary>
    public bool IsOnMainLobe { get; init; }

    /// <summary>The source may be another than the target, so no alignment is to be learnt from it unasked.</summary>
    public bool IsDoubtful { get; init; }
}
