using Positioner.Pointing.Geometry;
using Positioner.Pointing.Peaking.Belief;
using Positioner.Pointing.Peaking.Levels;
using Positioner.Pointing.Peaking.Review;

namespace Positioner.Pointing.Peaking.Scans;

/// <summary>A dither to fly.</summary>
internal readonly record struct DitherFigure(double AmplitudeDeg, double PeriodS, DitherShares Shares);

/// <summary>
/// Chooses the dither's size and period, and those of a probe. The period is put where the level is quietest.
/// </summary>
internal sealed class DitherChoice(double beamwidthDeg, OffsetBelief belief, LobeFit fit, NoiseSpectrum? spectrum, bool feedsAttitude)
{
    private const double OffBelowProbability = 0.55;

    // A probe aims to measure the lobe's roundness to this, in this many periods, with an amplitude between these bounds.
    private const double ProbeSigma = 0.1;
    private const double ProbePeriods = 3;
    private const double LeastProbeBeamwidths = 0.23;
    private const double MostProbeBeamwidths = 0.38;

    // Quicker swings are lost in a receiver's own smoothing. A rotator with relays needs time to start, run and report.
    private const double ShortestPeriodS = 1.2;
    private const double ShortestRelayPeriodS = 4;
    private const double SlowestPeriodS = 10;

    // A delay of more than a quarter period turns the slope over.
    private const double SafePeriodS = 1.7;
    private const double LeastLevelsInPeriod = 3;
    private const double LeastLevelsInProbe = 5;
    private const double BinsInPeriod = 7;
    private const double LongestBinS = 0.4;
    private const double UsualBeamwidths = 0.1;
    private const double BurstsInPeriod = 1.5;

    // On a level so rough that it is reviewed, the receiver's delay is known no better than this. A quick swing loses by that.
    private const double DelayErrorS = 0.12;

    // Of periods that are about as quiet, one near this is gentle on the mount and still quick to tell.
    private const double PleasantPeriodS = 2;
    private const double PleasantWeight = 0.1;

    // A vehicle cannot transmit during a wide dither, so a quicker one is worth the wear.
    private const double VehiclePeriodS = 1.5;

    private static ReadOnlySpan<double> Slowings => [1, 1.25, 1.55, 1.9, 2.4, 3, 3.8, 4.8, 6];

    // The two axes and the slow swings spread the dither over these multiples of its period.
    private static ReadOnlySpan<double> PeriodSpread => [1, 1.15, Dither.PeriodRatio, 1.7];

    public DitherBudget Budget { get; } = new();

    public double UsualAmplitudeDeg => UsualBeamwidths * beamwidthDeg;

    public double BinS(in Agility agility) =>
        Math.Max(agility.LevelIntervalS, Math.Min(LongestBinS, QuickestPeriodS(UsualAmplitudeDeg, agility) / BinsInPeriod));

    public double LossDb(double amplitudeDeg) => fit.Gain * Radio.PointingLossDb(amplitudeDeg, beamwidthDeg);

    /// <param name="isHeard">Without that, the belief may have moved for no reason.</param>
    public double AmplitudeDeg(bool isHeard, double binS, double periodS)
    {
        double reviewedDensity = spectrum is { IsKnown: true } ? spectrum.Density(periodS) : 0;
        double noiseDb = Math.Sqrt(Math.Max(fit.NoiseDensity(periodS, binS), reviewedDensity));
        double offShare = isHeard ? Math.Clamp(1 - belief.AsProgrammedProbability / OffBelowProbability, 0, 1) : 0;
        return Math.Sqrt(Budget.LossDb(LossDb(belief.SigmaDeg), noiseDb, offShare) / LossDb(1));
    }

    public double ProbeAmplitudeDeg(double binS, double periodS)
    {
        double fourthPower = fit.NoiseDensity(periodS / 2, binS) / (UnevenInformation * ProbePeriods * periodS * ProbeSigma * ProbeSigma);
        return Math.Clamp(Math.Pow(fourthPower, 0.25), LeastProbeBeamwidths, MostProbeBeamwidths) * beamwidthDeg;
    }

    /// <summary>The loss, in dB times seconds, of a probe that measures the lobe's roundness to a standard deviation.</summary>
    public double ProbeCost(double sigma, double binS, in Agility agility, double ditherPeriodS)
    {
        double amplitudeDeg = ProbeAmplitudeDeg(binS, ditherPeriodS);
        double periodS = ProbePeriodS(amplitudeDeg, agility);
        double informationPerS = UnevenInformation * Math.Pow(amplitudeDeg / beamwidthDeg, 4) / fit.NoiseDensity(periodS / 2, binS);
        return LossDb(amplitudeDeg) * Math.Max(2 * periodS, 1 / (sigma * sigma * informationPerS));
    }

    /// <summary>Curvature shows at half the period, so that too must be resolved.</summary>
    public static double ProbePeriodS(double amplitudeDeg, in Agility agility) =>
        Math.Max(QuickestPeriodS(amplitudeDeg, agility), Math.Max(PleasantPeriodS, LeastLevelsInProbe * agility.LevelIntervalS));

    /// <summary>The dither that tells most for a wanted amplitude. A slow axis may do better with a smaller and quicker swing.</summary>
    public DitherFigure Figure(double wantedDeg, double binS, in Agility agility)
    {
        double quickestS = Math.Max(QuickestPeriodS(agility.DeadBandDeg, agility), fit.Delay.IsKnown ? 0 : SafePeriodS);
        quickestS = Math.Max(quickestS, LeastLevelsInPeriod * binS);
        (DitherFigure Figure, double Worth) best = (new(wantedDeg, quickestS, DitherShares.Even), 0);
        foreach (double slowing in Slowings)
        {
            double periodS = quickestS * slowing;
            double acrossDeg = Math.Min(wantedDeg, Swing.WidestDeg(agility.Across, periodS * Dither.PeriodRatio));
            double upwardDeg = Math.Min(wantedDeg, Swing.WidestDeg(agility.Upward, periodS));

            // Each axis leaves a variance that falls with the square of its swing, and the loss is their sum.
            double information = 1 / (1 / (acrossDeg * acrossDeg) + 1 / (upwardDeg * upwardDeg));
            double worth = information * Merit(periodS, binS) * Math.Pow(fit.Delay.Response(periodS, agility.LevelAveragedS), 2);

            bool fits = slowing == 1 || periodS < LongestPeriodS(binS);
            best = fits && worth > best.Worth ? (FigureOf(acrossDeg, upwardDeg, periodS, agility), worth) : best;
        }

        return best.Figure;
    }

    // The variance of 12 dB × (x² − y²), for two swings of one beamwidth.
    private static double UnevenInformation => Radio.LossAtOneBeamwidthDb * Radio.LossAtOneBeamwidthDb / 4;

    private static double QuickestPeriodS(double amplitudeDeg, in Agility agility)
    {
        double driveS = Math.Max(
            agility.DeadBandDeg > 0 ? ShortestRelayPeriodS : ShortestPeriodS,
            agility.AnyWay.SinePeriodS(amplitudeDeg)
        );
        return Math.Max(driveS, LeastLevelsInPeriod * agility.LevelIntervalS);
    }

    private static DitherFigure FigureOf(double acrossDeg, double upwardDeg, double periodS, in Agility agility)
    {
        double amplitudeDeg = double.Hypot(acrossDeg, upwardDeg) / Math.Sqrt(2);

        // The smaller swing might not clear a dead band.
        var shares = agility.DeadBandDeg > 0 ? DitherShares.Even : new(acrossDeg / amplitudeDeg, upwardDeg / amplitudeDeg);
        return new(amplitudeDeg, periodS, shares);
    }

    // Until a review can compare one of a beacon's bursts with the next, most of a swing must fit in each.
    private double LongestPeriodS(double binS) =>
        spectrum is { IsKnown: true } ? SlowestPeriodS : Math.Min(SlowestPeriodS, BurstsInPeriod * fit.BurstBins * binS);

    // How quiet the level is at a period, and how pleasant that period is.
    private double Merit(double periodS, double binS)
    {
        double gain = 0;
        foreach (double spread in PeriodSpread)
        {
            gain += Quietness(periodS * spread, binS);
        }

        double pleasantS = feedsAttitude ? VehiclePeriodS : PleasantPeriodS;
        return gain / Math.Exp(PleasantWeight * Math.Abs(Math.Log(periodS / pleasantS)));
    }

    private double Quietness(double periodS, double binS) =>
        spectrum is { IsKnown: true }
            ? Math.Pow(Math.Cos(Math.Tau * DelayErrorS / periodS), 2) / spectrum.Density(periodS)
            : fit.PowerGain(periodS, binS);
}
