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
    public static PeakingSettings Usual(double beamwidthDeg) =>
        new(false, PeakingMethod.Gradient, beamwidthDeg, Math.Min(4 * beamwidthDeg, 45), Math.Min(5 * beamwidthDeg, 60), 60);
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
);
