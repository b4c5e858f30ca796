using MathNet.Numerics.Distributions;
using Positioner.Pointing.Geometry;
using Positioner.Pointing.Peaking;
using Positioner.Pointing.Peaking.Levels;
using Positioner.Pointing.Peaking.Scans;

namespace Positioner.Pointing.Tests.Peaking;

public class NullWatchTests
{
    private const double BeamwidthDeg = 1;
    private const double ProbeDeg = 0.3;
    private const double ProbePeriodS = 2.5;
    private const double BinS = 0.2;
    private const int Bins = 90;
    private const double NoiseDb = 0.3;

    [Theory]
    [InlineData(0, 0)]
    [InlineData(0.7, 0.1)]
    [InlineData(-1.2, -0.1)]
    public void A_null_is_found_and_so_is_the_way_across_it(double acrossRad, double apartDeg)
    {
        const double NullsApartDeg = 0.9;
        const double NoisePower = 0.01;
        var across = BeamOffset.Polar(1, acrossRad);

        double? foundRad = Probe(
            (beam, _) => Decibels.Of(NoisePower + Math.Pow(double.SinPi((beam.Dot(across) - apartDeg) / NullsApartDeg), 2))
        );

        Assert.Equal(acrossRad, Assert.NotNull(foundRad), 0.2);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.6)]
    public void A_main_lobe_has_none_even_on_its_flank(double offDeg) => Assert.Null(Probe((beam, _) => MainLobeDb(beam, offDeg)));

    [Fact]
    public void A_deep_tumble_is_no_null_at_any_period()
    {
        const double SwingDb = 6;
        var periodsS = Enumerable.Range(10, 90).Select(tenths => tenths / 10.0);

        Assert.All(periodsS, periodS => Assert.Null(Probe((beam, atS) => MainLobeDb(beam, 0) + SwingDb * double.SinPi(2 * atS / periodS))));
    }

    private static double MainLobeDb(BeamOffset beam, double offDeg) =>
        -Radio.PointingLossDb((beam - new BeamOffset(offDeg, 0)).LengthDeg, BeamwidthDeg);

    private static double? Probe(Func<BeamOffset, double, double> levelDb)
    {
        var random = new Random(1);
        var brisk = new Briskness(10, 20);
        var agility = new Agility(brisk, brisk, DeadBandDeg: 0, BinS);
        var dither = new Dither { AmplitudeDeg = ProbeDeg, PeriodS = ProbePeriodS };
        var watch = new NullWatch(BeamwidthDeg);
        for (int bin = 1; bin <= Bins; bin++)
        {
            double atS = bin * BinS;
            var beam = dither.Step(new(atS - BinS, atS, default, agility, default));
            var heard = new LevelBin(atS, Normal.Sample(random, levelDb(beam, atS), NoiseDb), Locked: null, default);
            watch.Add(heard, [.. Enumerable.Repeat(beam, ReceiverDelay.Count)], ProbeDeg, silentS: 0);
        }

        return watch.AcrossRad(centre: default, delay: 0);
    }
}
