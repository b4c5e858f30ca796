using Positioner.Pointing.Planning;
using static Positioner.Pointing.Tests.Planning.Flights;

namespace Positioner.Pointing.Tests.Planning;

public class MotorSizingTests
{
    [Fact]
    public void The_mount_found_is_enough_and_not_much_more()
    {
        // 3 dB on a 3° beam is 1.5° of error.
        var request = Flyover(20, 86, Plain);
        var needed = MotorSizing.For(request, 3)!.Value;
        request = request with { Limits = needed };
        Assert.InRange(Check(request, PassPlanner.Plan(request)), 0, 1.5);
        Assert.InRange(needed.Azimuth.MaxDeg - needed.Azimuth.MinDeg, 170, 185);
        Assert.True(LimitDeg(request with { Limits = Mount(-720, 720, 0, 90, 0.85 * needed.Azimuth.MaxSpeedDegS) }) > 1.5);
    }

    [Fact]
    public void No_azimuth_only_mount_follows_a_high_pass_with_a_narrow_beam() =>
        Assert.Null(MotorSizing.For(Flyover(180, 60, Mount(0, 360, 20, 20)), 1));
}
