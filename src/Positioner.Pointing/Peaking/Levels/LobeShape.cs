namespace Positioner.Pointing.Peaking.Levels;

/// <summary>
/// How the level curves about the beam's centre, where 1 is as the configured main lobe does. A main lobe falls away alike in
/// every direction. A side lobe is a ridge, and noise is flat. So no threshold level is needed.
/// </summary>
/// <param name="Mean">The curvature, averaged over all directions.</param>
/// <param name="Uneven">How far the steepest and the flattest direction are from that.</param>
/// <param name="Slope">How far off the peak of a main lobe would have this slope, in beamwidths.</param>
internal readonly record struct LobeShape(double Mean, double MeanSigma, double Uneven, double UnevenSigma, double Slope, double SlopeSigma)
{
    private const double SureSigmas = 3;

    // A signal as weak as the noise halves the curvature. Much less than that is no signal to peak on.
    private const double LeastCurvature = 0.2;
    private const double MostFlatCurvature = 0.45;
    private const double MostCurvature = 4;
    private const double SuspiciousCurvature = 2.2;
    private const double FlankBeamwidths = 0.6;
    private const double SteepBeamwidths = 0.85;
    private const double SharpCurvature = 2.6;

    // A less sure fit has too small a dither behind it. It rests on the centre's own moves, which follow the noise.
    private const double MostUsefulSigma = 0.45;
    private const double MostHintSigma = 1.6;

    // A beam 1.7 times as wide as it is high.
    private const double LeastRoundness = 0.33;

    // A fit across a side lobe's ridge and its foot can look that round. So a lobe that is as sharp as a ridge must be rounder.
    private const double SharpRoundness = 0.6;
    private const double NearPeakBeamwidths = 0.12;

    /// <summary>The way in which the level curves down most, from the right toward up.</summary>
    public double SteepestRad { get; init; }

    /// <summary>The way in which it rises, likewise.</summary>
    public double UphillRad { get; init; }

    /// <summary>The way across a null that the dither has met, likewise; null where it has met none.</summary>
    public double? AcrossNullRad { get; init; }

    /// <summary>Then the curvatures describe no lobe.</summary>
    public bool CrossesNull => AcrossNullRad is not null;

    public static LobeShape Unknown => new(0, double.PositiveInfinity, 0, double.PositiveInfinity, 0, double.PositiveInfinity);

    /// <summary>The level depends on the pointing, so something is heard.</summary>
    public bool Responds =>
        (Mean > Math.Max(LeastCurvature, SureSigmas * MeanSigma) && MeanSigma < MostUsefulSigma)
        || Slope > Math.Max(0.1, (SureSigmas + 1.5) * SlopeSigma);

    public bool SurelyResponds => Responds && (Mean > 1.5 * SureSigmas * MeanSigma || Slope > 2 * SureSigmas * SlopeSigma);

    public bool IsFlat => !Responds && Mean < LeastCurvature && Math.Max(Mean, -MeanSigma / 2) + SureSigmas * MeanSigma < MostFlatCurvature;

    /// <summary>It is not surely flat, but curves far less than a main lobe would.</summary>
    public bool SeemsFlat => !Responds && Mean < MostFlatCurvature && Mean + 2 * MeanSigma < 1;

    /// <summary>The same, by a margin that a main lobe hardly ever shows, even among all the fits of a pass.</summary>
    public bool ClearlySeemsFlat => SeemsFlat && Mean + (SureSigmas + 0.5) * MeanSigma < 1;

    public bool IsLikelyFlat => SeemsFlat && MeanSigma < MostUsefulSigma;

    public bool IsMainLobe =>
        !CrossesNull
        && FlattestSigma < MostUsefulSigma
        && Flattest > Math.Max(LeastCurvature, SureSigmas * FlattestSigma)
        && Flattest > (Steepest > SharpCurvature ? SharpRoundness : LeastRoundness) * Steepest
        && Steepest < MostCurvature
        && Slope < NearPeakBeamwidths * Mean;

    /// <summary>It curves, but surely not as a main lobe does. So does the rim of a saturated one.</summary>
    public bool IsRidge =>
        FlattestSigma < MostUsefulSigma
        && Math.Abs(Mean) + Uneven > Math.Max(MostFlatCurvature, 2 * SureSigmas * FlattestSigma)
        && Flattest + (SureSigmas - 0.5) * FlattestSigma < LeastRoundness * Math.Abs(Steepest);

    /// <summary>Across its ridge, a side lobe curves about four times as much as the main one.</summary>
    public bool IsTooSharp =>
        FlattestSigma < MostHintSigma
        && (Uneven > Mean / 2 || Mean > MostCurvature)
        && Steepest - SureSigmas * FlattestSigma > SharpCurvature;

    /// <summary>The level rises all round, as in the null between two lobes.</summary>
    public bool IsHollow => MeanSigma < 2 * MostUsefulSigma && Mean + (SureSigmas - 0.5) * MeanSigma < -LeastCurvature;

    /// <summary>It is more like a side lobe than not.</summary>
    public bool IsSuspicious => CrossesNull || MayBeRidge;

    /// <summary>Only beside a null is a lobe this steep.</summary>
    public bool IsSteep => Slope > Math.Max(SteepBeamwidths, (SureSigmas + 1) * SlopeSigma);

    /// <summary>The crest is still some way off.</summary>
    public bool IsOnFlank => Slope > Math.Max(FlankBeamwidths, SureSigmas * SlopeSigma);

    /// <summary>A fit too vague to tell the curvature may have taken a tumble for a slope, so it needs twice the evidence.</summary>
    public bool IsSurelySteep => IsSteep && (MeanSigma < MostHintSigma || Slope > 2 * SureSigmas * SlopeSigma);

    /// <summary>Whatever it is, the top of a main lobe does not look like this.</summary>
    public bool IsUnlikePeak => IsSteep || IsSuspicious || IsTooSharp || IsHollow;

    /// <summary>It may yet prove a main lobe.</summary>
    public bool IsPromising => Responds && Flattest > LeastRoundness * Steepest / 2 && Steepest < MostCurvature;

    private bool MayBeRidge => FlattestSigma < MostHintSigma && Uneven > 0.7 * Mean && Steepest - 2 * FlattestSigma > SuspiciousCurvature;

    private double Flattest => Mean - Uneven;

    private double Steepest => Mean + Uneven;

    private double FlattestSigma => Math.Sqrt(MeanSigma * MeanSigma + UnevenSigma * UnevenSigma);
}
