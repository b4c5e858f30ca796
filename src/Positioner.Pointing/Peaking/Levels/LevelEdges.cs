namespace Positioner.Pointing.Peaking.Levels;

/// <summary>How often a level crosses a threshold, and how steeply.</summary>
internal readonly record struct LevelEdges(int Count, double MeanStepDb)
{
    // A receiver that averages over a second spreads an edge over several short bins, so a step is measured across this long.
    private const double EdgeS = 0.6;

    // Across more of the time from one edge to the next, a dither or a tumble would look as steep.
    private const double MostShareOfRun = 0.15;

    /// <summary>The fewest runs above the threshold that have so many edges.</summary>
    public int Bursts => (Count + 1) / 2;

    /// <param name="levelsDb">In order of time.</param>
    public static LevelEdges Of(ReadOnlySpan<double> levelsDb, double thresholdDb, double binS)
    {
        Span<int> edges = stackalloc int[levelsDb.Length];
        int count = 0;
        for (int i = 1; i < levelsDb.Length; i++)
        {
            if (levelsDb[i] > thresholdDb != levelsDb[i - 1] > thresholdDb)
            {
                edges[count++] = i;
            }
        }

        double binsInRun = (double)levelsDb.Length / (count + 1);
        int binsInEdge = Math.Max(1, (int)Math.Round(Math.Min(EdgeS / binS, MostShareOfRun * binsInRun)));
        double stepsDb = 0;
        foreach (int edge in edges[..count])
        {
            stepsDb += Math.Max(StepDb(levelsDb, edge, 1), StepDb(levelsDb, edge, binsInEdge));
        }

        return new(count, stepsDb / Math.Max(1, count));
    }

    // The edge lies just before its bin.
    private static double StepDb(ReadOnlySpan<double> levelsDb, int edge, int acrossBins)
    {
        int first = Math.Max(0, edge - (acrossBins + 1) / 2);
        int last = Math.Min(levelsDb.Length - 1, edge + acrossBins / 2);
        return Math.Abs(levelsDb[last] - levelsDb[first]);
    }
}
