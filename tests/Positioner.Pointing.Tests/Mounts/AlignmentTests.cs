using Positioner.Pointing.Geometry;
using Positioner.Pointing.Mounts;

namespace Positioner.Pointing.Tests.Mounts;

public class AlignmentTests
{
    private static readonly Alignment Truth = new(5, -0.7, 1.2, -1.6, 0.4, -0.3);

    [Fact]
    public void Each_term_has_the_sign_that_it_is_documented_with()
    {
        Assert.Equal(2, Beam(new(AzZeroDeg: 2), 0, 0).AzDeg, 1e-9);
        Assert.Equal(2, Beam(new(ElZeroDeg: 2), 0, 0).ElDeg, 1e-9);
        Assert.Equal(2, Beam(new(TiltPitchDeg: 2), 0, 0).ElDeg, 1e-9);
        Assert.Equal(-2, Beam(new(TiltRollDeg: 2), 90, 0).ElDeg, 1e-9);
        Assert.Equal(2, Beam(new(CollimationDeg: 2), 0, 0).AzDeg, 1e-9);
        Assert.Equal(90, Beam(new(SkewDeg: 2), 0, 90).AzDeg, 1e-9);

        static SkyDirection Beam(Alignment alignment, double azDeg, double elDeg) =>
            SkyDirection.FromNed(alignment.Beam(new(azDeg, elDeg)));
    }

    [Theory]
    [InlineData(10, 20)]
    [InlineData(-170, 80)]
    [InlineData(400, 150)]
    public void The_pose_for_a_beam_undoes_the_beam_for_a_pose(double azDeg, double elDeg)
    {
        var beam = Truth.Beam(new(azDeg, elDeg));
        var pose = Truth.Pose(beam, flipped: elDeg > 90);

        Assert.Equal(0, Angle.Wrap180(pose.AzDeg - azDeg), 1e-9);
        Assert.Equal(elDeg, pose.ElDeg, 1e-9);
        Assert.Equal(elDeg, Truth.BestElevationDeg(beam, azDeg), 1e-9);
    }

    [Fact]
    public void Points_all_over_the_sky_give_every_term_and_the_outliers_are_named()
    {
        var random = new Random(3);
        var points = Enumerable
            .Range(0, 80)
            .Select(i =>
                Peaked(360 * random.NextDouble(), 5 + 78 * random.NextDouble(), i % 8 == 0 ? 4 : 0.02 * (random.NextDouble() - 0.5))
            )
            .ToList();

        var fit = AlignmentFit.Of(points);

        Assert.All(AlignmentFit.Values(fit.Alignment).Zip(AlignmentFit.Values(Truth)), pair => Assert.Equal(pair.Second, pair.First, 0.03));
        Assert.Equal(points.Select((_, i) => i % 8 == 0), fit.Rejected);
        Assert.InRange(fit.RmsDeg, 0.002, 0.01);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(30)]
    public void One_direction_gives_only_the_two_zeros(int count)
    {
        var points = Enumerable.Range(0, count).Select(i => Peaked(170 + 0.01 * i, 35, 0)).ToList();

        var fit = AlignmentFit.Of(points);

        Assert.Equal([true, true, false, false, false, false], fit.SigmasDeg.Select(sigma => sigma is not null));
        Assert.InRange(fit.ResidualsDeg.Max(), 0, 0.01);
    }

    private static PeakedPoint Peaked(double azDeg, double elDeg, double errorDeg) =>
        new(new(azDeg, elDeg + errorDeg), Truth.Beam(new(azDeg, elDeg)));
}
