namespace Positioner.Pointing.Peaking.Levels;

/// <summary>
/// What the level does by itself, as an autoregression: level[t] = constant + sum of a[k] × level[t − k] + surprise.
/// It foresees slow fading and the rhythm of a tumble. Taking what it foresees from the level and from the beam's offsets alike
/// leaves a regression with white errors (Cochrane and Orcutt).
/// </summary>
internal sealed class FadingModel
{
    public const int MostLags = 12;
    private const int BinsForEachLag = 10;
    private const int OpeningBins = 3;
    private const int BinsInBurstForEachLag = 3;

    // Before anything is known, most of a level is taken to carry over to the next.
    private const double FirstCarryOver = 0.6;
    private const double FirstLagSigma = 0.8;
    private const double ConstantSigmaDb = 1000;
    private readonly RunningFit _fit = new(MostLags + 1);
    private readonly double[] _coefficients = new double[MostLags];

    public FadingModel() => Reset();

    public int Lags { get; private set; }

    public void Reset()
    {
        Lags = 1;
        _coefficients[0] = FirstCarryOver;
    }

    /// <param name="weights">One over the variance of each level's surprise.</param>
    /// <param name="burstEnds">Where each run of levels ends. No lag reaches across a pause.</param>
    public void Fit(ReadOnlySpan<double> levelsDb, ReadOnlySpan<double> weights, ReadOnlySpan<int> burstEnds)
    {
        Lags = Math.Clamp(levelsDb.Length / Math.Max(BinsForEachLag, BinsInBurstForEachLag * burstEnds.Length), 1, MostLags);
        _fit.Begin(Lags + 1);
        _fit.AddPrior(Lags, 0, ConstantSigmaDb);
        for (int lag = 0; lag < Lags; lag++)
        {
            _fit.AddPrior(lag, 0, FirstLagSigma / Math.Sqrt(lag + 1));
        }

        int first = 0;
        foreach (int end in burstEnds)
        {
            AddBurst(levelsDb[first..end], weights[first..end]);
            first = end;
        }

        _fit.Solve();
        for (int lag = 0; lag < Lags; lag++)
        {
            _coefficients[lag] = _fit[lag];
        }
    }

    /// <summary>What the earlier values of one burst did not foresee.</summary>
    public void Whiten(ReadOnlySpan<double> burst, Span<double> surprises)
    {
        double before = Opening(burst);
        for (int t = 0; t < burst.Length; t++)
        {
            double foreseen = 0;
            for (int lag = 0; lag < Lags; lag++)
            {
                foreseen += _coefficients[lag] * (t > lag ? burst[t - 1 - lag] : before);
            }

            surprises[t] = burst[t] - foreseen;
        }
    }

    /// <summary>The share of a swing's power that whitening leaves. The fading at that period is in inverse proportion to it.</summary>
    public double PowerGain(double periodBins)
    {
        double real = 1;
        double imaginary = 0;
        for (int lag = 0; lag < Lags; lag++)
        {
            var (sin, cos) = Math.SinCos(Math.Tau * (lag + 1) / periodBins);
            real -= _coefficients[lag] * cos;
            imaginary += _coefficients[lag] * sin;
        }

        return real * real + imaginary * imaginary;
    }

    // What went before a burst is not known, so it is taken to have been as the burst opens.
    private static double Opening(ReadOnlySpan<double> burst)
    {
        double sum = 0;
        int count = Math.Min(OpeningBins, burst.Length);
        foreach (double value in burst[..count])
        {
            sum += value;
        }

        return sum / count;
    }

    private void AddBurst(ReadOnlySpan<double> levelsDb, ReadOnlySpan<double> weights)
    {
        double beforeDb = Opening(levelsDb);
        Span<double> earlier = stackalloc double[Lags + 1];
        earlier[Lags] = 1;
        for (int t = 1; t < levelsDb.Length; t++)
        {
            for (int lag = 0; lag < Lags; lag++)
            {
                earlier[lag] = t > lag ? levelsDb[t - 1 - lag] : beforeDb;
            }

            _fit.Add(earlier, levelsDb[t], weights[t]);
        }
    }
}
