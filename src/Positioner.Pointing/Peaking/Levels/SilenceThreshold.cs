namespace Positioner.Pointing.Peaking.Levels;

/// <summary>The level under which the signal is absent, as in a beacon's pause or a blockage. Such levels say nothing of the pointing.</summary>
/// <param name="UsualDb">The median of the levels above it.</param>
/// <param name="OffDb">Where the levels fall into two classes, on and off, the median of the lower. Otherwise NaN.</param>
internal readonly record struct SilenceThreshold(double BelowDb, double UsualDb, double OffDb)
{
    private const int LeastLevels = 5;

    // With one class of levels, silence is this far under them. A probe's own loss is less.
    private const double LeastDropDb = 6;
    private const double MostDropDb = 15;
    private const double DropSigmas = 4;

    // With two classes, they lie this far apart, in dB and in the narrower one's spread. A tumble's halves are 3.5 spreads apart.
    private const double LeastGapDb = 4;
    private const double GapSigmas = 4.5;

    // A keyed signal crosses much of the gap at once, and stays on for longer than a spike does.
    private const double LeastEdgeShare = 0.4;
    private const double LeastBinsOn = 1.9;
    private const double LeastShareOn = 0.06;

    public static SilenceThreshold None => new(double.NegativeInfinity, double.NaN, double.NaN);

    public bool IsKeyed => !double.IsNaN(OffDb);

    /// <summary>Whether an earlier level, which passed for the signal then, was one of its pauses.</summary>
    public bool IsPause(double levelDb) => levelDb < (OffDb + BelowDb) / 2;

    /// <param name="levelsDb">In order of time.</param>
    public static SilenceThreshold Of(ReadOnlySpan<double> levelsDb)
    {
        if (levelsDb.Length < LeastLevels)
        {
            return None;
        }

        Span<double> sorted = stackalloc double[levelsDb.Length];
        levelsDb.CopyTo(sorted);
        sorted.Sort();
        int split = BestSplit(sorted);
        var off = sorted[..split];
        var on = sorted[split..];
        double gapDb = Robust.Median(on) - Robust.Median(off);
        double betweenDb = (off[^1] + on[0]) / 2;
        bool isKeyed =
            gapDb > Math.Max(LeastGapDb, GapSigmas * Math.Min(Robust.Sigma(off), Robust.Sigma(on)))
            && SwitchesSharply(levelsDb, betweenDb, gapDb, on.Length);

        var heard = isKeyed ? on : sorted;
        double usualDb = Robust.Median(heard);
        double spreadDb = Robust.Sigma(heard);
        double belowDb = usualDb - Math.Clamp(DropSigmas * spreadDb, LeastDropDb, MostDropDb);
        return new(isKeyed ? Math.Max(betweenDb, belowDb) : belowDb, usualDb, isKeyed ? Robust.Median(off) : double.NaN);
    }

    // Otsu's split: the one that leaves the most variance between the two classes.
    private static int BestSplit(ReadOnlySpan<double> sorted)
    {
        double totalDb = 0;
        foreach (double levelDb in sorted)
        {
            totalDb += levelDb;
        }

        int leastOn = Math.Max(3, (int)(LeastShareOn * sorted.Length));
        (int Count, double Variance) best = (1, -1);
        double lowerDb = 0;
        for (int count = 1; count <= sorted.Length - leastOn; count++)
        {
            lowerDb += sorted[count - 1];
            double gapDb = (totalDb - lowerDb) / (sorted.Length - count) - lowerDb / count;
            double variance = gapDb * gapDb * count * (sorted.Length - count);
            best = variance > best.Variance ? (count, variance) : best;
        }

        return best.Count;
    }

    private static bool SwitchesSharply(ReadOnlySpan<double> levelsDb, double betweenDb, double gapDb, int binsOn)
    {
        int edges = 0;
        double edgesDb = 0;
        for (int i = 1; i < levelsDb.Length; i++)
        {
            if (levelsDb[i] > betweenDb != levelsDb[i - 1] > betweenDb)
            {
                edges++;
                edgesDb += Math.Abs(levelsDb[i] - levelsDb[i - 1]);
            }
        }

        return edges > 0 && edgesDb / edges > LeastEdgeShare * gapDb && binsOn > LeastBinsOn * ((edges + 1) / 2);
    }
}
