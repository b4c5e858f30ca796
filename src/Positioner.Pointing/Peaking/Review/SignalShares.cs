using Positioner.Pointing.Peaking.Levels;

namespace Positioner.Pointing.Peaking.Review;

/// <summary>How much of a bin's level is the wanted signal. The rest is noise or another transmitter, which flattens the lobe.</summary>
internal static class SignalShares
{
    // Nearer the floor, three bins are too noisy to tell a weak signal from none.
    private const double ClearShare = 0.7;
    private const double WantedSigmaDb = 0.3;
    private const int MostBinsEachWay = 8;

    // A bin that is further above the floor is a spike, and a few are a burst.
    private const double MostAboveDb = 6;
    private const int BinsInBurst = 2;
    private const double LeastShareBesideBurst = 0.4;

    /// <summary>It is all, where the floor is not known.</summary>
    /// <param name="noiseDb">Of one bin.</param>
    public static double Of(BinRing record, int index, double noiseDb)
    {
        var bin = record[index];
        double beforeDb = record[Math.Max(0, index - 1)].LevelDb;
        double afterDb = record[Math.Min(record.Count - 1, index + 1)].LevelDb;
        double share = SignalShare.Above(Robust.MedianOfThree(beforeDb, bin.LevelDb, afterDb) - bin.FloorDb, bin.FloorIsClamp);
        return double.IsNaN(share) ? 1
            : share < ClearShare ? NearFloor(record, index, noiseDb, share)
            : share;
    }

    private static double NearFloor(BinRing record, int index, double noiseDb, double share)
    {
        int reach = Math.Clamp((int)(Math.Pow(noiseDb / WantedSigmaDb, 2) / 2), 1, MostBinsEachWay);
        double sumDb = 0;
        int count = 0;
        int loudBins = 0;
        for (int i = Math.Max(0, index - reach); i <= Math.Min(record.Count - 1, index + reach); i++)
        {
            double aboveDb = record[i].LevelDb - record[i].FloorDb;
            sumDb += double.IsNaN(aboveDb) ? 0 : Math.Min(aboveDb, MostAboveDb);
            loudBins += aboveDb > MostAboveDb ? 1 : 0;
            count += double.IsNaN(aboveDb) ? 0 : 1;
        }

        // Beside a beacon's burst, the mean would make signal of its pause.
        if (loudBins >= BinsInBurst)
        {
            return share > LeastShareBesideBurst && QuietLevel.StandsOut(-Decibels.Of(1 - share), noiseDb) ? share : 0;
        }

        double meanDb = sumDb / count;
        return QuietLevel.StandsOut(meanDb, noiseDb / Math.Sqrt(count)) ? SignalShare.Above(meanDb, record[index].FloorIsClamp) : 0;
    }
}
