namespace Positioner.Pointing.Peaking.Levels;

/// <summary>Statistics that a few wild levels cannot drag.</summary>
internal static class Robust
{
    // Student's t with this many degrees of freedom costs 10% on Gaussian noise, and all but ignores a spike.
    private const double Freedom = 4;
    private const double SigmasInQuartileRange = 1.349;

    /// <summary>How much a sample counts, for its residual in standard deviations.</summary>
    public static double Weight(double sigmas) => (Freedom + 1) / (Freedom + sigmas * sigmas);

    public static double Median(ReadOnlySpan<double> sorted) => Quantile(sorted, 0.5);

    /// <summary>The standard deviation, judged by the middle half.</summary>
    public static double Sigma(ReadOnlySpan<double> sorted) => (Quantile(sorted, 0.75) - Quantile(sorted, 0.25)) / SigmasInQuartileRange;

    public static double MedianOfThree(double a, double b, double c) => Math.Max(Math.Min(a, b), Math.Min(Math.Max(a, b), c));

    public static double Quantile(ReadOnlySpan<double> sorted, double share)
    {
        double place = share * (sorted.Length - 1);
        int below = (int)place;
        return double.Lerp(sorted[below], sorted[Math.Min(below + 1, sorted.Length - 1)], place - below);
    }
}
