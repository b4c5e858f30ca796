using MathNet.Numerics.Distributions;
using Positioner.Pointing.Peaking.Levels;

namespace Positioner.Pointing.Tests.Peaking;

public class SilenceThresholdTests
{
    private const double BinS = 0.2;
    private const double FloorDb = -90;
    private const int Trials = 100;

    [Fact]
    public void A_beacon_is_known_though_the_receiver_averages_its_edges_over_a_second() =>
        Assert.Equal(Trials, KeyedTrials(burstDb: 10, noiseDb: 0.5, binsAveraged: 5, silenceDb: double.NaN));

    [Fact]
    public void A_weak_beacon_is_known_by_its_pauses_at_the_level_of_silence()
    {
        Assert.InRange(KeyedTrials(burstDb: 3.8, noiseDb: 0.6, binsAveraged: 1, FloorDb), 95, Trials);
        Assert.InRange(KeyedTrials(burstDb: 3.8, noiseDb: 0.6, binsAveraged: 1, silenceDb: double.NaN), 0, 20);
    }

    [Fact]
    public void A_weak_beacon_is_known_though_its_bursts_are_only_three_bins_long() =>
        Assert.InRange(KeyedTrials(burstDb: 3, noiseDb: 0.2, binsAveraged: 1, FloorDb, binsOn: 3, binsInCycle: 16), 95, Trials);

    [Theory]
    [InlineData(1)]
    [InlineData(5)]
    public void Noise_does_not_pass_for_a_beacon(int binsAveraged) =>
        Assert.Equal(0, KeyedTrials(burstDb: 0, noiseDb: 1.5, binsAveraged, FloorDb));

    private static int KeyedTrials(
        double burstDb,
        double noiseDb,
        int binsAveraged,
        double silenceDb,
        int binsOn = 20,
        int binsInCycle = 64
    )
    {
        var random = new Random(1);
        return Enumerable.Range(0, Trials).Count(_ => SilenceThreshold.Of(Averaged(Beacon()), BinS, silenceDb).IsKeyed);

        double[] Beacon() => [.. Enumerable.Range(0, LevelWindow.Capacity + binsAveraged).Select(LevelDb)];

        double LevelDb(int bin) => Normal.Sample(random, FloorDb, noiseDb) + (bin % binsInCycle < binsOn ? burstDb : 0);

        double[] Averaged(double[] levelsDb) =>
            [.. Enumerable.Range(0, LevelWindow.Capacity).Select(first => levelsDb.Skip(first).Take(binsAveraged).Average())];
    }
}
