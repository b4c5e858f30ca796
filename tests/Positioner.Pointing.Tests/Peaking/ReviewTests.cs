using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using Positioner.Pointing.Geometry;
using Positioner.Pointing.Peaking;
using Positioner.Pointing.Peaking.Belief;
using Positioner.Pointing.Peaking.Levels;
using Positioner.Pointing.Peaking.Review;

namespace Positioner.Pointing.Tests.Peaking;

/// <summary>What a review makes of made-up levels, one a second, from a beam 1° wide whose peak is known.</summary>
public class ReviewTests
{
    private const int Runs = 40;
    private static readonly BeamOffset Peak = new(0.2, -0.1);
    private static readonly TargetGeometry Target = new(SkyFrame.Facing(Vector3d.FromAzEl(180, 30)), default, new(1, 0));

    [Fact]
    public void A_tumble_is_found_across_a_beacons_pauses()
    {
        const double PeriodS = 4.3;

        var reviews = Enumerable.Range(1, Runs).Select(seed => Review(seed, atS => DipoleDb(atS / PeriodS))).ToList();

        Assert.All(reviews, review => Assert.Equal(PeriodS, 1 / review.Model.TumbleHz, 0.02));
        Assert.InRange(reviews.Select(review => (review.Peak - Peak).LengthDeg).RootMeanSquare(), 0, 0.05);
    }

    [Fact]
    public void Noise_alone_is_seldom_taken_for_a_tumble() =>
        Assert.InRange(Enumerable.Range(1, Runs).Count(seed => Review(seed, _ => 0).Model.Tumbles), 0, 2);

    [Theory]
    [InlineData(0)]
    [InlineData(0.3)]
    [InlineData(2)]
    public void A_review_knows_how_far_off_it_may_be(double wanderDb)
    {
        var chiSquares = Enumerable
            .Range(1, 5 * Runs)
            .Select(seed => Review(seed, RandomWalk(new(-seed), wanderDb)))
            .Select(review => review.Noise.ChiSquare(review.Peak - Peak));

        // It is 2 for an exact covariance.
        Assert.InRange(chiSquares.Average(), 1.3, 2.7);
    }

    [Fact]
    public void A_tumble_whose_tops_are_one_bin_long_does_not_pass_for_a_blockage_for_good()
    {
        var hearing = new Hearing();
        hearing.Reset();
        hearing.Restart(0);
        double[] levelsDb = [.. Enumerable.Repeat(-70.0, 20), .. Enumerable.Repeat(-80.0, 5), -72, -80, -72];

        var blocked = levelsDb.Select((levelDb, atS) => IsBlockedAfter(new(atS, levelDb, null, Target))).ToList();

        Assert.Equal([true, true, false], blocked[^3..]);

        bool IsBlockedAfter(LevelBin bin)
        {
            hearing.Add(bin, binS: 1, quietDb: double.NaN, mayLackLock: true);
            return hearing.IsBlocked;
        }
    }

    private static double DipoleDb(double turns) => 10 * Math.Log10(0.1 + 0.9 * Math.Pow(Math.Cos(Math.PI * turns), 2));

    private static Func<double, double> RandomWalk(Random random, double stepDb)
    {
        double levelDb = 0;
        return _ => levelDb += Normal.Sample(random, 0, stepDb);
    }

    // Three minutes of a beacon that is on for 7 s in 13.
    private static (FadingModel Model, BeamOffset Peak, Symmetric2 Noise) Review(int seed, Func<double, double> fadingDb)
    {
        const int LengthS = 180;
        var random = new Random(seed);
        var record = new BinRing(ReviewSamples.Capacity);
        foreach (int atS in Enumerable.Range(0, LengthS).Where(atS => atS % 13 < 7))
        {
            var beam = BeamOffset.Polar(0.17, Math.Tau * random.NextDouble());
            double levelDb = fadingDb(atS) - Radio.PointingLossDb((beam - Peak).LengthDeg, 1) + Normal.Sample(random, 0, 0.5);
            record.Add(new(atS, levelDb, null, Target), [.. Enumerable.Repeat(beam, ReceiverDelay.Count)]);
        }

        var settings = new PeakingSettings(
            true,
            PeakingMethod.Gradient,
            BeamwidthDeg: 1,
            SearchRadiusDeg: 0,
            MaxCorrectionDeg: 1,
            HoldS: 60
        );
        var belief = new OffsetBelief(settings, platformMoves: false);
        belief.Reset();
        var samples = new ReviewSamples(1);
        samples.Take(record, SilenceThreshold.None, belief, new(BinS: 1, Delay: 0, Gain: 1, BinNoiseDb: 0.5), LengthS);
        var fit = new ReviewFit(samples);
        var study = new FadingStudy(samples, fit, new());
        study.Reset();
        study.Begin();
        while (study.Step()) { }

        fit.Settle(study.Likeliest);
        var (peak, noise) = fit.Sight(0, samples.Count);
        return (study.Likeliest, peak, noise);
    }
}
