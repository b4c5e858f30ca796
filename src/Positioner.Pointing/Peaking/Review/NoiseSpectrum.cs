namespace Positioner.Pointing.Peaking.Review;

/// <summary>
/// How noisy the level is to a dither of each period, by the last review. That knows of a beacon's pauses, and of a tumble that it
/// can follow across them. The fit of the newest levels knows neither, and would keep a slow mount to a dither too small to tell.
/// </summary>
internal sealed class NoiseSpectrum
{
    private const int Periods = 9;
    private const double ShortestPeriodS = 1.2;
    private const double PeriodRatio = 1.4;

    private readonly double[] _densities = new double[Periods];

    public bool IsKnown { get; private set; }

    public void Forget() => IsKnown = false;

    /// <param name="fit">Settled on its likeliest model.</param>
    public void Learn(ReviewFit fit)
    {
        IsKnown = true;
        for (int i = 0; i < Periods; i++)
        {
            _densities[i] = fit.NoiseDensity(ShortestPeriodS * Math.Pow(PeriodRatio, i));
        }
    }

    /// <summary>The variance of one second's mean, for noise like that at a period.</summary>
    public double Density(double periodS)
    {
        double place = Math.Clamp(Math.Log(periodS / ShortestPeriodS, PeriodRatio), 0, Periods - 1);
        int below = Math.Min((int)place, Periods - 2);
        return _densities[below] * Math.Pow(_densities[below + 1] / _densities[below], place - below);
    }
}
