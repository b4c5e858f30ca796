using Positioner.Pointing.Geometry;
using Positioner.Pointing.Orbits;
using Positioner.Pointing.Targets;
using static Positioner.TestSupport.MadeUpOrbits;

namespace Positioner.Pointing.Tests.Orbits;

public class PropagationTests
{
    // Positions in km from python-sgp4.
    [Theory]
    [InlineData(90001, 4000, -573.391303, 680.688301, -6840.774288)]
    [InlineData(90002, -900, 2625.860746, -3679.925976, -5657.954210)]
    [InlineData(90003, 700, -5754.957839, -2567.339937, 1931.555037)]
    [InlineData(90004, 3000, 35733.986310, 22378.111598, -22.566551)]
    [InlineData(90004, -20000, 37719.567512, 18845.669669, -17.014374)]
    [InlineData(90004, 1500000, -41736.671665, -5911.283950, 415.830943)]
    [InlineData(90005, 3000, -15099.521096, 13891.850634, 40574.129872)]
    [InlineData(90005, 300000, -19972.024229, 6755.807999, 21095.392622)]
    [InlineData(90006, 5000, -18891.351865, -18589.093718, -3098.602672)]
    [InlineData(90007, 2500, 1758.829789, -37225.242217, -3133.685422)]
    public void Each_kind_of_orbit_is_within_a_centimetre_of_another_implementation(
        int number,
        double minutes,
        double x,
        double y,
        double z
    )
    {
        Assert.True(new SatelliteTarget(All.Single(set => set.Number == number)).TryState(Epoch.AddSeconds(minutes * 60), out var state));
        Assert.InRange((state.PositionKm - new Vector3d(x, y, z)).Length, 0, 1e-5);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(180)]
    public void A_perfect_circle_on_the_equator_has_a_finite_position(double inclinationDeg)
    {
        Assert.True(new SatelliteTarget(Circle with { InclinationDeg = inclinationDeg }).TryState(Epoch.AddSeconds(5000), out var state));
        Assert.InRange(state.PositionKm.Length, 7200, 7270);
    }

    [Theory]
    [InlineData(16.2, 9e-4)]
    [InlineData(15.6, 9e-3)]
    public void A_decayed_object_never_flies_again(double revDay, double bstar)
    {
        var satellite = new SatelliteTarget(Falling with { MeanMotionRevDay = revDay, Bstar = bstar });
        var times = Enumerable.Range(0, 200_000).Select(i => Epoch.AddSeconds(i * 911.0));
        var afterFall = times.SkipWhile(time => satellite.TryState(time, out _)).ToList();

        Assert.InRange(afterFall.Count, 100_000, 199_990);
        Assert.DoesNotContain(afterFall.Skip(6), time => satellite.TryState(time, out _));
        Assert.Contains("has decayed", satellite.WhyNoPosition(afterFall[^1]));
    }

    [Fact]
    public void A_resonant_orbit_gives_the_same_answers_in_any_order_on_any_thread()
    {
        var random = new Random(1);
        Instant[] times = [.. Enumerable.Range(0, 200).Select(_ => Epoch.AddSeconds((random.NextDouble() - 0.3) * 1e8))];
        var shared = new SatelliteTarget(Geo);

        Assert.Equal(times.Select(time => StateOf(new(Geo), time)), times.AsParallel().AsOrdered().Select(time => StateOf(shared, time)));
    }

    [Fact]
    public void A_look_allocates_nothing()
    {
        ITarget[] targets =
        [
            .. All.Select(set => new SatelliteTarget(set)),
            BodyTarget.Sun,
            BodyTarget.Moon,
            new GeoTarget(10),
            new FixedTarget(default),
        ];
        Assert.All(targets, target =>
        {
            Assert.True(target.TryLook(Epoch, MadeUpOrbits.Site, out _));
            long before = GC.GetAllocatedBytesForCurrentThread();
            _ = target.TryLook(Epoch.AddSeconds(1e7), MadeUpOrbits.Site, out _);
            Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
        });
    }

    private static InertialState StateOf(SatelliteTarget satellite, Instant time)
    {
        Assert.True(satellite.TryState(time, out var state));
        return state;
    }
}
