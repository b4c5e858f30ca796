using MathNet.Numerics.Distributions;
using Positioner.Pointing.Peaking;
using Positioner.Pointing.Peaking.Levels;

namespace Positioner.Pointing.Tests.Peaking;

public class ReceiverClampTests
{
    private const double NoiseFloorDb = -100;
    private const double ClampDb = -97;
    private const double RateHz = 5;
    private const int Levels = 200;

    [Theory]
    [InlineData(0.1)]
    [InlineData(1.5)]
    public void Noise_that_is_cut_off_from_below_shows_the_clamp(double noiseDb) =>
        Assert.Equal(ClampDb, Hear(noiseDb, levelDb => Math.Max(ClampDb, levelDb)).LevelDb);

    [Fact]
    public void Plain_noise_shows_none() => Assert.False(Hear(noiseDb: 0.5, levelDb => levelDb).IsAt(NoiseFloorDb));

    [Fact]
    public void Noise_in_whole_steps_shows_none() =>
        Assert.Equal(double.NegativeInfinity, Hear(noiseDb: 0.7, levelDb => Math.Round(levelDb)).LevelDb);

    [Fact]
    public void A_level_just_over_a_clamp_is_mostly_signal()
    {
        const double OverDb = 1;
        double trueShare = 1 - Decibels.ToPower(NoiseFloorDb - (ClampDb + OverDb));

        Assert.Equal(trueShare, SignalShare.Above(OverDb, isClamp: true), 0.1);
    }

    private static ReceiverClamp Hear(double noiseDb, Func<double, double> report)
    {
        var random = new Random(1);
        var clamp = new ReceiverClamp();
        for (int i = 0; i < Levels; i++)
        {
            clamp.Add(new(i / RateHz, report(Normal.Sample(random, NoiseFloorDb, noiseDb))));
        }

        return clamp;
    }
}
