using Positioner.Pointing.Geometry;
using Positioner.Pointing.Mounts;
using Positioner.Pointing.Targets;
using Positioner.Pointing.Tracking;

namespace Positioner.Pointing.Tests.Tracking;

public class MountSafetyTests
{
    private static readonly TrackerSettings WithSwitch = Bench.Usual with { Azimuth = new(Home: new(-90, -1, 3, 250, 5)) };

    [Fact]
    public void A_mount_that_is_not_homed_refuses_to_move_until_its_position_is_set()
    {
        var bench = new Bench(Bench.Usual with { KnownPose = null }, truePose: new(100, 30));

        Assert.Contains("not homed", bench.Tracker.Apply(new TrackerCommand.Track(new(1, new GeoTarget(10), default, null, false))));
        Assert.Contains("no home switch", bench.Tracker.Apply(new TrackerCommand.Home()));
        Assert.Contains("outside", bench.Tracker.Apply(new TrackerCommand.SetPosition(new(100, 95))));
        bench.Run(1).AssertAt(100, 30);
        bench.Order(new TrackerCommand.SetPosition(new(100, 30))).Point(120, 10).Run(10).AssertAt(120, 10);
    }

    [Fact]
    public void Homing_finds_the_switch_and_homing_again_reports_and_removes_200_lost_steps()
    {
        var bench = Switched(
            new(
                WithSwitch with
                {
                    KnownPose = null,
                    Limits = Bench.Usual.Limits with { Elevation = new(0, 0, 6, 6) },
                },
                truePose: new(37, 0)
            )
        );

        bench.Order(new TrackerCommand.Home()).Run(90).AssertAt(0, 0, 0.01);
        Assert.True(bench.State is { IsHomed: true, Mode: Mode.Park, HomingError.AzDeg: null });

        bench.Origin = bench.Origin with { AzDeg = bench.Origin.AzDeg - 200 / 50.0 };
        bench.Order(new TrackerCommand.Home()).Run(60).AssertAt(0, 0, 0.01);
        Assert.Equal(-4, bench.State.HomingError.AzDeg!.Value, 0.01);
        Assert.InRange(bench.AzTravel.Least, -91, -90);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_dead_or_stuck_home_switch_ends_in_a_fault_within_the_overtravel(bool stuckTripped)
    {
        var bench = new Bench(WithSwitch) { Wiring = reading => reading with { Azimuth = reading.Azimuth with { Home = stuckTripped } } };

        bench.Order(new TrackerCommand.Home()).Run(100);

        Assert.True(bench.State is { Faults: Faults.HomingFailed, IsHomed: false, Motion.IsAtRest: true });
        Assert.InRange(bench.AzTravel.Least, -95.001, 0);
        Assert.InRange(bench.AzTravel.Most, 0, 6);
    }

    [Fact]
    public void Homing_times_out()
    {
        var bench = Switched(new(WithSwitch with { KnownPose = null, Azimuth = new(Home: new(-90, -1, 3, 10, 5)) }, truePose: new(300, 0)));

        Assert.Equal(Faults.HomingFailed, bench.Order(new TrackerCommand.Home()).Run(12).State.Faults);
        bench.AssertAt(270, 0, 1);
    }

    [Fact]
    public void A_tripped_limit_latches_a_fault_and_then_allows_only_motion_away()
    {
        var bench = new Bench(Bench.Usual);
        bench.Wiring = reading => reading with { Azimuth = reading.Azimuth with { HighLimit = bench.True.AzDeg > 20 } };

        Assert.Equal(Faults.AzimuthLimit, bench.Point(100, 0).Run(20).State.Faults);
        bench.AssertAt(23, 0, 0.1);
        Assert.Contains("clear-fault", bench.Tracker.Apply(new TrackerCommand.Park()));

        bench.Order(new TrackerCommand.ClearFault()).Run(1);
        Assert.Contains("limit switch", bench.Tracker.Apply(new TrackerCommand.Point(new(50, 0))));
        Assert.Contains("limit switch", bench.Tracker.Apply(new TrackerCommand.Jog(1, 0, 1)));
        bench.Order(new TrackerCommand.Track(new(1, new GeoTarget(10), default, null, false))).Run(5);
        Assert.InRange(bench.AzTravel.Most, 20, 23.1);
        bench.Point(10, 0).Run(20).AssertAt(10, 0);
    }

    [Fact]
    public void The_emergency_stop_brakes_and_cannot_be_cleared_while_it_is_held()
    {
        var bench = new Bench(Bench.Usual).Point(100, 0).Run(3);
        bench.Wiring = reading => reading with { EmergencyStop = true };

        bench.Run(5).AssertAt(18, 0, 0.1);
        Assert.Contains("still pressed", bench.Tracker.Apply(new TrackerCommand.ClearFault()));
        bench.Wiring = reading => reading;
        Assert.Equal(Mode.Fault, bench.Order(new TrackerCommand.Stop()).Run(1).State.Mode);
        Assert.Equal(Mode.Idle, bench.Order(new TrackerCommand.ClearFault()).Run(1).State.Mode);
    }

    [Fact]
    public void A_drive_that_resets_loses_its_homing()
    {
        var bench = new Bench(Bench.Usual) { Wiring = reading => reading with { Fault = "The chip has reset.", PositionLost = true } };

        Assert.True(bench.Run(0.1).State is { Faults: Faults.Drive, DriveFault: "The chip has reset.", IsHomed: false });
    }

    [Fact]
    public void A_drive_that_does_not_follow_is_a_fault_and_is_rejoined_where_it_stands()
    {
        var bench = new Bench(Bench.Usual) { IsJammed = true };

        Assert.Equal(Faults.NotFollowing, bench.Point(100, 0).Run(5).State.Faults);
        bench.IsJammed = false;
        bench.Order(new TrackerCommand.ClearFault()).Run(2).AssertAt(0, 0);
    }

    [Fact]
    public void Backlash_is_taken_up_from_either_side()
    {
        var bench = new Bench(Bench.Usual with { Azimuth = new(BacklashDeg: 0.4) });
        double loadDeg = 0;
        bench.EachTick = () => loadDeg = Math.Clamp(loadDeg, bench.True.AzDeg - 0.2, bench.True.AzDeg + 0.2);

        foreach (double azDeg in new[] { 10, 5, 5.1, 4.95 })
        {
            bench.Point(azDeg, 0).Run(5);
            Assert.Equal(azDeg, loadDeg, 1e-6);
        }
    }

    [Fact]
    public void An_encoder_homes_the_axis_and_corrects_slip()
    {
        var bench = new Bench(
            Bench.Usual with
            {
                KnownPose = null,
                Limits = new(new(0, 340, 6, 6), new(0, 0, 6, 6)),
                Azimuth = new(SlipDeg: 0.3),
            },
            truePose: new(200, 0)
        );
        bench.Wiring = reading => reading with { Azimuth = reading.Azimuth with { EncoderDeg = Angle.Wrap360(bench.True.AzDeg) } };

        bench.Run(0.1).Point(220, 0).Run(2);
        bench.Origin = new(198, 0);
        bench.Run(10).AssertAt(220, 0, 0.01);
        Assert.Equal(-2, bench.State.SlipCorrected.AzDeg, 0.01);
    }

    [Fact]
    public void A_frozen_encoder_is_a_fault_and_does_not_run_the_axis_away()
    {
        var bench = new Bench(Bench.Usual with { Azimuth = new(SlipDeg: 0.3) })
        {
            Wiring = reading => reading with { Azimuth = reading.Azimuth with { EncoderDeg = 0 } },
        };

        Assert.Equal(Faults.EncoderDisagrees, bench.Point(2, 0).Run(60).State.Faults);
        Assert.InRange(bench.True.AzDeg, 0, 8);
    }

    [Fact]
    public void Pointing_takes_the_short_way_and_refuses_what_is_out_of_reach()
    {
        var bench = new Bench(Bench.Usual).Point(1, 20).Run(10).Point(359, 20).Run(3);

        bench.AssertAt(-1, 20);
        Assert.Contains("outside", bench.Tracker.Apply(new TrackerCommand.Point(new(10, -5))));
    }

    [Fact]
    public void An_azimuth_only_mount_follows_the_azimuth()
    {
        var limits = Bench.Usual.Limits with { Elevation = new(15, 15, 6, 6) };

        new Bench(new(Bench.Usual.Site, limits) { KnownPose = new(0, 15) }).Point(40, 70).Run(10).AssertAt(40, 15);
    }

    [Fact]
    public void Straight_up_the_beams_azimuth_is_the_mounts() =>
        Assert.Equal(10, new Bench(Bench.Usual).Point(10, 90).Run(30).State.Beam.AzDeg, 1e-6);

    [Fact]
    public void A_jog_ends_by_itself()
    {
        var bench = new Bench(Bench.Usual).Order(new TrackerCommand.Jog(2, 1, 1)).Run(5);

        bench.AssertAt(2, 1, 0.05);
        Assert.Equal(Mode.Idle, bench.State.Mode);
    }

    private static Bench Switched(Bench bench)
    {
        bench.Wiring = reading => reading with { Azimuth = reading.Azimuth with { Home = bench.True.AzDeg <= -90 } };
        return bench;
    }
}
