namespace Positioner.Pointing.Peaking.Belief;

/// <summary>How far off a mount is likely to be before anything has been heard, and how often that changes.</summary>
internal sealed class Priors(double beamwidthDeg, bool platformMoves)
{
    /// <summary>Knocks, slips and steps of a compass, in a second.</summary>
    public const double ChangesPerS = 1.0 / 3000;

    /// <summary>How often a moving beam meets another transmitter, low in the sky.</summary>
    public const double LowIntrusionsPerS = 1.0 / 400;

    // Most of them stand on the ground, and are a beamwidth under a beam that is this much higher.
    private const double HighestGroundDeg = 12;
    private const double HighIntrusionsPerS = 1.0 / 1600;
    private const double MostDeparturesPerS = 1.0 / 30;

    // One that is known to be in the beam may begin to pull at any moment.
    private const double KnownIntrusionsPerS = 1.0 / 30;

    // A survey misses a transmitter that was off at the time. It does not cover the way down.
    private const double MissedBySurveyShare = 0.15;

    // However wide its beam, an antenna is seldom bolted on more crooked than this.
    private const double MostLeanDeg = 3;

    // Closer than this, a mount counts as aligned: it costs 0.02 dB.
    private const double AlignedBeamwidths = 0.02;

    // Fresh elements, and old ones.
    private const double FreshElementsS = 0.1;
    private const double OldElementsS = 1.5;
    private const double UsualDriftDegS = 0.02;

    // How likely the track is to be right, before and after the mount has been aligned.
    private const double UnalignedProbability = 0.7;
    private const double AlignedProbability = 0.9;

    /// <summary>The RMS miss of the mount's fitted alignment; null where it has none that holds all over the sky.</summary>
    public double? AlignmentSigmaDeg { get; set; }

    public double AsProgrammedProbability => AlignmentSigmaDeg is null ? UnalignedProbability : AlignedProbability;

    public CauseSpread AsProgrammed
    {
        get
        {
            double sigmaDeg = Math.Max(AlignedBeamwidths * beamwidthDeg, (AlignmentSigmaDeg ?? 0) / 2);
            return new(sigmaDeg, sigmaDeg, sigmaDeg, FreshElementsS, DriftDegS);
        }
    }

    /// <summary>Off, but with the source still well inside the main lobe.</summary>
    public CauseSpread InsideTheBeam =>
        platformMoves
            ? new(BeamDeg: 0.06 * beamwidthDeg, TiltDeg: 0.04 * beamwidthDeg, HeadingDeg: 0.4 * beamwidthDeg, OldElementsS, DriftDegS)
            : new(
                BeamDeg: 0.17 * beamwidthDeg,
                TiltDeg: 0.13 * beamwidthDeg,
                HeadingDeg: 0.22 * beamwidthDeg,
                TimeS: Math.Min(OldElementsS, 0.3 * beamwidthDeg)
            );

    /// <summary>As far off, by the beam alone.</summary>
    public CauseSpread LeaningBeam => AsProgrammed with { BeamDeg = Math.Min(MostLeanDeg, 0.26 * beamwidthDeg) };

    /// <summary>As far off, by the base alone.</summary>
    public CauseSpread TurnedBase => AsProgrammed with { TiltDeg = 0.24 * beamwidthDeg, HeadingDeg = 0.3 * beamwidthDeg };

    /// <summary>Put down by eye and compass, whatever the beam.</summary>
    public CauseSpread SetUpByEye =>
        platformMoves
            ? new(BeamDeg: 0.2 + 0.07 * beamwidthDeg, TiltDeg: 0.2, HeadingDeg: 4, OldElementsS, DriftDegS)
            : new(BeamDeg: 0.4 + 0.1 * beamwidthDeg, TiltDeg: 1.2, HeadingDeg: 2.5, OldElementsS);

    public double IntrusionsPerS(in TargetGeometry target)
    {
        if (target.IsBesideIntruder)
        {
            return KnownIntrusionsPerS;
        }

        double perS = target.ElevationDeg < HighestGroundDeg + beamwidthDeg ? LowIntrusionsPerS : HighIntrusionsPerS;
        return target is { IsSurveyed: true, RatePerS.UpDeg: > 0 } ? MissedBySurveyShare * perS : perS;
    }

    /// <summary>The beam leaves another transmitter behind by travelling its own width.</summary>
    public double DeparturesPerS(in TargetGeometry target) => Math.Min(MostDeparturesPerS, target.RatePerS.LengthDeg / beamwidthDeg);

    private double DriftDegS => platformMoves ? UsualDriftDegS : 0;
}
