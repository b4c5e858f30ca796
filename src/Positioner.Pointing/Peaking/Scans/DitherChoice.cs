using Positioner.Pointing.Geometry;
using Positioner.Pointing.Peaking.Belief;
using Positioner.Pointing.Peaking.Levels;

namespace Positioner.Pointing.Peaking.Scans;

/// <summary>
/// Chooses the dither's size and period. What a dither tells of the offset is in proportion to the loss that it causes, so it
/// is given about as much loss as the doubt is expected to cost. Its period is put where the level is quietest.
/// </summary>
internal sealed class DitherChoice(double beamwidthDeg, OffsetBelief belief, LobeFit fit)
{
    // The most loss while the mount may well be aligned, and once it is known not to have been.
    private const double MostLossDb = 0.125;
    private const double MostLossWhenOffDb = 0.35;
    private const double OffBelowProbability = 0.6;
    private const double LossForDoubt = 2;

    // On a clean level, a small dither tells all there is to know at once.
    private const double MostLossForNoise = 0.7;

    // Enough must remain to notice a change: more on a noisy level, per dB of noise in one second.
    private const double LeastLossDb = 0.011;
    private const double WatchLossForNoise = 0.22;
    private const double MostWatchLossDb = 0.09;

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
    private const double LeastLevelsInPeriod = 3.3;
    private const double LeastLevelsInProbe = 5;
    private const double BinsInPeriod = 7;
    private const double LongestBinS = 0.6;
    private const double UsualBeamwidths = 0.1;

    // Of periods that are about as quiet, one near this is gentle on the mount and still quick to tell.
    private const double PleasantPeriodS = 2;
    private const double PleasantWeight = 0.5;

    private static ReadOnlySpan<double> Slowings => [1, 1.25, 1.55, 1.9, 2.4, 3];

    // The two axes and the slow swings spread the dither over these multiples of its period.
    private static ReadOnlySpan<double> PeriodSpread => [1, 1.15, Dither.PeriodRatio, 1.7];

    public double UsualAmplitudeDeg => UsualBeamwidths * beamwidthDeg;

    public double BinS(in Agility agility) =>
        Math.Max(agility.LevelIntervalS, Math.Min(LongestBinS, QuickestPeriodS(UsualAmplitudeDeg, agility) / BinsInPeriod));

    public double LossDb(double amplitudeDeg) => fit.Gain * Radio.PointingLossDb(amplitudeDeg, beamwidthDeg);

    /// <param name="isHeard">Without that, the belief may have moved for no reason.</param>
    public double AmplitudeDeg(bool isHeard, double binS, double periodS)
    {
        double noiseDb = Math.Sqrt(NoiseDensity(periodS, binS));
        double leastDb = Math.Clamp(WatchLossForNoise * noiseDb, LeastLossDb, MostWatchLossDb);
        double offShare = isHeard ? Math.Clamp(1 - belief.AsProgrammedProbability / OffBelowProbability, 0, 1) : 0;
        double mostDb = Math.Clamp(MostLossForNoise * noiseDb, leastDb, double.Lerp(MostLossDb, MostLossWhenOffDb, offShare));
        double lossDb = Math.Clamp(LossForDoubt * LossDb(belief.SigmaDeg), leastDb, mostDb);
        return Math.Sqrt(lossDb / LossDb(1));
    }

    public double ProbeAmplitudeDeg(double binS, double periodS)
    {
        double fourthPower = NoiseDensity(periodS / 2, binS) / (UnevenInformation * ProbePeriods * periodS * ProbeSigma * ProbeSigma);
        return Math.Clamp(Math.Pow(fourthPower, 0.25), LeastProbeBeamwidths, MostProbeBeamwidths) * beamwidthDeg;
    }

    /// <summary>The loss, in dB times seconds, of a probe that measures the lobe's roundness to a standard deviation.</summary>
    public double ProbeCost(double sigma, double binS, in Agility agility, double ditherPeriodS)
    {
        double amplitudeDeg = ProbeAmplitudeDeg(binS, ditherPeriodS);
        double periodS = ProbePeriodS(amplitudeDeg, agility);
        double informationPerS = UnevenInformation * Math.Pow(amplitudeDeg / beamwidthDeg, 4) / NoiseDensity(periodS / 2, binS);
        return LossDb(amplitudeDeg) * Math.Max(2 * periodS, 1 / (sigma * sigma * informationPerS));
    }

    /// <summary>The most that the mount can swing quickly enough to tell the dither from slow fading.</summary>
    public static double BriskAmplitudeDeg(in Agility agility) => agility.SpeedDegS * SlowestPeriodS / Math.Tau;

    /// <summary>Curvature shows at half the period, so that too must be resolved.</summary>
    public static double ProbePeriodS(double amplitudeDeg, in Agility agility) =>
        Math.Max(QuickestPeriodS(amplitudeDeg, agility), Math.Max(PleasantPeriodS, LeastLevelsInProbe * agility.LevelIntervalS));

    public double PeriodS(double amplitudeDeg, double binS, in Agility agility)
    {
        double quickestS = Math.Max(QuickestPeriodS(amplitudeDeg, agility), fit.Delay.IsKnown ? 0 : SafePeriodS);
        (double PeriodS, double Cost) best = (quickestS, double.PositiveInfinity);
        foreach (double slowing in Slowings)
        {
            double periodS = quickestS * slowing;
            double fading = 0;
            foreach (double spread in PeriodSpread)
            {
                fading += fit.Fading.PowerGain(periodS * spread / binS);
            }

            fading = 1 / fading;
            double cost = fading * Math.Exp(PleasantWeight * Math.Abs(Math.Log(periodS / PleasantPeriodS)));

            // The fading is known only over as many bins as the model has lags, and a swing must fit in a burst.
            bool isForeseen = slowing == 1 || periodS < Math.Min(2 * fit.Fading.Lags, fit.BurstBins / Dither.PeriodRatio) * binS;
            best = isForeseen && cost < best.Cost ? (periodS, cost) : best;
        }

        return best.PeriodS;
    }

    // The variance of 12 dB × (x² − y²), for two swings of one beamwidth.
    private static double UnevenInformation => Radio.LossAtOneBeamwidthDb * Radio.LossAtOneBeamwidthDb / 4;

    private static double QuickestPeriodS(double amplitudeDeg, in Agility agility)
    {
        double driveS = Math.Max(agility.DeadBandDeg > 0 ? ShortestRelayPeriodS : ShortestPeriodS, agility.SwingPeriodS(amplitudeDeg));
        return Math.Max(driveS, LeastLevelsInPeriod * agility.LevelIntervalS);
    }

    // The variance of one second's mean, for noise like that at this period.
    private double NoiseDensity(double periodS, double binS) =>
        fit.NoiseDb * fit.NoiseDb * binS / Math.Max(1e-3, fit.Fading.PowerGain(Math.Max(2, periodS / binS)));
}
