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

    // Noise alone splits into halves 2.3 spreads apart. A small gap will do for long bursts over a level known to be silence.
    private const double LeastBinsInKnownBurst = 2.5;
    private const double LeastKnownGapDb = 1.5;
    private const double KnownGapSigmas = 3.2;
    private const double SameSilenceDb = 1.2;

    // On a side lobe, the dither's own visits to a null are as silent, but brief.
    private const double LeastKnownPauseS = 2;

    // A keyed signal crosses much of the gap at once, and stays on for longer than a spike does.
    private const double LeastEdgeShare = 0.4;
    private const double LeastBinsOn = 1.9;
    private const double LeastShareOn = 0.06;

    public static SilenceThreshold None => new(double.NegativeInfinity, double.NaN, double.NaN);

    public bool IsKeyed => !double.IsNaN(OffDb);

    /// <summary>From the pauses up to the bursts; NaN where the level is not keyed.</summary>
    public double GapDb => UsualDb - OffDb;

    /// <summary>Whether an earlier level, which passed for the signal then, was one of its pauses.</summary>
    public bool IsPause(double levelDb) => levelDb < (OffDb + BelowDb) / 2;

    /// <param name="levelsDb">In order of time.</param>
    /// <param name="silenceDb">The level that silence is known to have; NaN where it is not.</param>
    public static SilenceThreshold Of(ReadOnlySpan<double> levelsDb, double binS, double silenceDb)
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
        double betweenDb = (off[^1] + on[0]) / 2;
        bool isKeyed = AreKeyed(off, on, LevelEdges.Of(levelsDb, betweenDb, binS), binS, silenceDb);

        var heard = isKeyed ? on : sorted;
        double usualDb = Robust.Median(heard);
        double spreadDb = Robust.Sigma(heard);
        double belowDb = usualDb - Math.Clamp(DropSigmas * spreadDb, LeastDropDb, MostDropDb);
        return new(isKeyed ? Math.Max(betweenDb, belowDb) : belowDb, usualDb, isKeyed ? Robust.Median(off) : double.NaN);
    }

    private static bool AreKeyed(ReadOnlySpan<double> off, ReadOnlySpan<double> on, LevelEdges edges, double binS, double silenceDb)
    {
        double offDb = Robust.Median(off);
        double gapDb = Robust.Median(on) - offDb;
        double narrowerDb = Math.Min(Robust.Sigma(off), Robust.Sigma(on));
        double binsInBurst = (double)on.Length / edges.Bursts;
        bool keysSlowly = binsInBurst > LeastBinsInKnownBurst && off.Length * binS / edges.Bursts > LeastKnownPauseS;
        bool hasKnownPauses = keysSlowly && Math.Abs(offDb - silenceDb) < SameSilenceDb;
        double leastGapDb = hasKnownPauses
            ? Math.Max(LeastKnownGapDb, KnownGapSigmas * narrowerDb)
            : Math.Max(LeastGapDb, GapSigmas * narrowerDb);
        return gapDb > leastGapDb && edges.MeanStepDb > LeastEdgeShare * gapDb && binsInBurst > LeastBinsOn;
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
}
