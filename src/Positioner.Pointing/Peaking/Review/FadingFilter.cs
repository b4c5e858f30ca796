namespace Positioner.Pointing.Peaking.Review;

/// <summary>
/// Fading as level = drift + flutter + white noise. The drift's slope and the flutter are each a Gauss–Markov process, so across a
/// beacon's pause neither runs away. A Kalman filter foresees both, and what it did not foresee is white.
/// </summary>
internal sealed class FadingFilter(int capacity)
{
    // The results hardly change with half or twice these.
    private const double SlopeMemoryS = 4;
    private const double FlutterMemoryS = 1.5;

    // Against the noise's variance.
    private const double FirstDriftVariance = 1e7;

    private readonly Gap[] _gaps = new Gap[capacity];
    private readonly Gain[] _gains = new Gain[capacity];
    private int _count;

    /// <summary>The sum of the logarithms of how far each sample's surprise is expected to exceed the noise.</summary>
    public double LogSpread { get; private set; }

    public void SetTimes(ReadOnlySpan<double> timesS)
    {
        _count = timesS.Length;
        for (int t = 0; t < _count; t++)
        {
            double elapsedS = t == 0 ? 0 : timesS[t] - timesS[t - 1];
            double slopeKept = Math.Exp(-elapsedS / SlopeMemoryS);
            double reachS = SlopeMemoryS * (1 - slopeKept);
            double driftS2 = SlopeMemoryS * (2 * elapsedS - reachS * (3 - slopeKept));
            _gaps[t] = new(slopeKept, Math.Exp(-elapsedS / FlutterMemoryS), reachS, driftS2);
        }
    }

    /// <summary>Both variances are against that of the noise.</summary>
    public void SetRoughness(double slopeVariance, double flutterVariance)
    {
        // The covariances of the drift, its slope and the flutter.
        double drift = FirstDriftVariance;
        double slope = slopeVariance;
        double flutter = flutterVariance;
        double driftSlope = 0;
        double driftFlutter = 0;
        double slopeFlutter = 0;
        LogSpread = 0;
        for (int t = 0; t < _count; t++)
        {
            var (slopeKept, flutterKept, reachS, driftS2) = _gaps[t];
            drift += reachS * (2 * driftSlope + reachS * slope) + slopeVariance * driftS2;
            driftSlope = slopeKept * (driftSlope + reachS * slope) + slopeVariance * reachS * (1 - slopeKept);
            driftFlutter = flutterKept * (driftFlutter + reachS * slopeFlutter);
            slopeFlutter *= slopeKept * flutterKept;
            slope = double.Lerp(slopeVariance, slope, slopeKept * slopeKept);
            flutter = double.Lerp(flutterVariance, flutter, flutterKept * flutterKept);

            double total = drift + 2 * driftFlutter + flutter + 1;
            var gain = new Gain(
                (drift + driftFlutter) / total,
                (driftSlope + slopeFlutter) / total,
                (driftFlutter + flutter) / total,
                1 / Math.Sqrt(total)
            );
            drift -= gain.Drift * gain.Drift * total;
            slope -= gain.Slope * gain.Slope * total;
            flutter -= gain.Flutter * gain.Flutter * total;
            driftSlope -= gain.Drift * gain.Slope * total;
            driftFlutter -= gain.Drift * gain.Flutter * total;
            slopeFlutter -= gain.Slope * gain.Flutter * total;
            _gains[t] = gain;
            LogSpread -= Math.Log(gain.Scale);
        }
    }

    /// <summary>What the filter did not foresee of each value, scaled so that noise keeps its size.</summary>
    public void Whiten(ReadOnlySpan<double> values, Span<double> surprises)
    {
        double drift = values[0];
        double slope = 0;
        double flutter = 0;
        for (int t = 0; t < _count; t++)
        {
            var (gap, gain) = (_gaps[t], _gains[t]);
            drift += gap.ReachS * slope;
            flutter *= gap.FlutterKept;
            double surprise = values[t] - drift - flutter;
            drift += gain.Drift * surprise;
            slope = gap.SlopeKept * slope + gain.Slope * surprise;
            flutter += gain.Flutter * surprise;
            surprises[t] = surprise * gain.Scale;
        }
    }

    /// <summary>The same, of a sine and a cosine at the samples' times.</summary>
    public void WhitenWave(ReadOnlySpan<double> timesS, double hz, Span<double> sines, Span<double> cosines)
    {
        for (int t = 0; t < timesS.Length; t++)
        {
            (sines[t], cosines[t]) = Math.SinCos(Math.Tau * hz * (timesS[t] - timesS[0]));
        }

        Whiten(sines, sines);
        Whiten(cosines, cosines);
    }

    /// <param name="ReachS">How far a slope carries the drift.</param>
    /// <param name="DriftS2">The variance that the drift gains, for a slope of unit variance.</param>
    private readonly record struct Gap(double SlopeKept, double FlutterKept, double ReachS, double DriftS2);

    private readonly record struct Gain(double Drift, double Slope, double Flutter, double Scale);
}
