using MathNet.Numerics.Distributions;
using Positioner.Pointing.Peaking.Levels;

namespace Positioner.Pointing.Tests.Peaking;

public class ReceiverCeilingTests
{
    private const double TopDb = -70;
    private const double RateHz = 5;
    private const int Levels = 1000;
    private const int SettlingLevels = 300;

    [Theory]
    [InlineData(0)]
    [InlineData(0.5)]
    [InlineData(1)]
    public void A_signal_that_fades_under_the_top_now_and_then_shows_the_ceiling(double stepDb)
    {
        var (ceiling, reachedShare) = Hear((atS, noiseDb) => Stepped(Math.Min(TopDb, TopDb + 2 + 4 * Math.Sin(atS) + noiseDb), stepDb));

        Assert.Equal((TopDb, 1), (ceiling.LevelDb, reachedShare));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.5)]
    [InlineData(1)]
    public void A_receiver_that_does_not_saturate_has_none(double stepDb) =>
        Assert.Equal(0, Hear((atS, noiseDb) => Stepped(TopDb + 4 * Math.Sin(atS) + noiseDb, stepDb)).ReachedShare);

    [Fact]
    public void Noise_that_is_clamped_to_a_floor_is_no_ceiling() => Assert.Equal(0, Hear((_, _) => TopDb).ReachedShare);

    [Fact]
    public void Spikes_that_are_cut_off_do_not_make_a_signal_of_noise()
    {
        const double SpikeAboveDb = 1;

        Assert.Equal(0, Hear((_, noiseDb) => noiseDb > SpikeAboveDb ? TopDb : TopDb - 10 + noiseDb).ReachedShare);
    }

    private static double Stepped(double levelDb, double stepDb) => stepDb > 0 ? Math.Round(levelDb / stepDb) * stepDb : levelDb;

    private static (ReceiverCeiling Ceiling, double ReachedShare) Hear(Func<double, double, double> levelDb)
    {
        var noise = new Normal(0, 0.5, new Random(1));
        var ceiling = new ReceiverCeiling();
        int reached = 0;
        for (int i = 0; i < Levels; i++)
        {
            ceiling.Add(levelDb(i / RateHz, noise.Sample()), i / RateHz);
            reached += i >= SettlingLevels && ceiling.IsReached ? 1 : 0;
        }

        return (ceiling, (double)reached / (Levels - SettlingLevels));
    }
}
