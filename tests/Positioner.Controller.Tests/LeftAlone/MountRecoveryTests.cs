using Positioner.Controller.State;
using Positioner.Controller.Tests.Station;
using Positioner.Pointing.Mounts;

namespace Positioner.Controller.Tests.LeftAlone;

/// <summary>The mount keeps, or finds again, its position and its way.</summary>
public class MountRecoveryTests
{
    private const string Steppers = "[simulation]\ncounts_steps = true\n";
    private const string Switches = "[simulation]\nhome_switches = true\n";
    private const string Encoders = "[simulation]\nencoders = true\n";
    private const string Mast = "[[keep_out]]\naz_from_deg = 40\naz_to_deg = 60\n";
    private const string Slot = "\"geo_deg\":-30";

    [Fact]
    public void A_drive_that_falls_silent_is_a_fault_only_while_it_is()
    {
        var rig = new Rig(Rig.Overlap + "[[schedule]]\nsat = 1\n", sets: Rig.Rising(60)).RunUntil(100);

        rig.World.Mount.LinkIsDown = true;
        Assert.Equal(("fault", "fault"), (rig.RunUntil(120).Says("mode"), rig.Health));
        rig.World.Mount.LinkIsDown = false;

        Assert.InRange(rig.RunUntil(140).TrueErrorDeg, 0, 0.02);
        Assert.Equal(("[]", "ok"), (rig.Says("faults"), rig.Health));
    }

    [Fact]
    public void A_drive_that_has_lost_its_count_stays_in_fault_until_one_clear_fault()
    {
        var rig = new Rig(Switches).Order("track", Slot).RunUntil(5);
        rig.World.Mount.WasReset = true;
        Assert.Equal("fault", rig.RunUntil(100).Says("mode"));

        Assert.Equal(("idle", "False", "failing"), (rig.Order("clear-fault").RunUntil(110).Says("mode"), rig.Says("homed"), rig.Health));
        Assert.InRange(rig.Order("home").RunUntil(300).TrueErrorDeg, 0, 0.04);
    }

    [Theory]
    [InlineData("track", Slot, "")]
    [InlineData("park", "", "[planner]\nsun_avoid_deg = 10\n")]
    [InlineData("point", "\"az_deg\":90,\"el_deg\":20", "[planner]\nsun_avoid_deg = 10\n")]
    public void A_power_cut_while_no_step_is_sent_leaves_the_mount_homed(string command, string fields, string config)
    {
        var rig = new Rig(Steppers + config).Order(command, fields).RunUntil(60);

        rig.Simulated.CutPower(10);

        Assert.Equal(("True", command), (rig.RunUntil(71).Says("homed"), rig.Says("mode")));
        Assert.Equal(rig.World.Mount.TruePose.AzDeg, rig.Latest.Pose.AzDeg, 1e-3);
    }

    [Fact]
    public void A_mount_that_starts_by_itself_to_dodge_the_Sun_is_never_trusted_at_an_old_position()
    {
        const string Parked = "[mount.azimuth]\npark_deg = 201\n[mount.elevation]\npark_deg = 32\n[planner]\nsun_avoid_deg = 5\n";
        using var data = new Scratch();
        var rig = new Rig(Parked + Steppers, data.Folder).Order("park");
        var file = new StoredState(data.Folder, "station", Assert.Fail).Position;
        Assert.True(rig.RunUntil(5).Latest.Motion.IsAtRest && file.Load()!.Trusted);

        while (rig.World.Mount.TruePose == new AxisPose(201, 32) && rig.Simulated.NowS < 3600)
        {
            rig.Simulated.Step();
        }

        Assert.InRange(rig.Simulated.NowS, 10, 3599);
        Assert.False(file.Load()!.Trusted);
    }

    [Theory]
    [InlineData(Switches)]
    [InlineData(Encoders)]
    [InlineData(Rig.Overlap + Encoders)]
    public void After_a_power_cut_in_motion_it_homes_and_takes_up_its_order(string config)
    {
        var rig = new Rig(config)
            .Order("point", "\"az_deg\":170,\"el_deg\":40")
            .RunUntil(40)
            .Order("track", "\"geo_deg\":-50")
            .RunUntil(45);
        Assert.False(rig.Latest.Motion.IsAtRest);

        rig.Simulated.CutPower(10);

        Assert.InRange(rig.RunUntil(260).TrueErrorDeg, 0, 0.05);
    }

    [Fact]
    public void In_the_overlap_an_encoder_takes_its_turn_from_what_was_stored_in_motion()
    {
        var rig = new Rig(Rig.Overlap + Encoders + "start_az_deg = 300").Order("point", "\"az_deg\":80,\"el_deg\":40").RunUntil(20);

        rig.Simulated.CutPower(10);

        Assert.InRange(rig.RunUntil(30.1).Latest.Pose.AzDeg, 380, 440);
        Assert.Equal(440, rig.RunUntil(60).World.Mount.TruePose.AzDeg, 0.05);
    }

    [Fact]
    public void With_keep_outs_it_does_not_seek_its_switches_blind_and_says_so()
    {
        var rig = new Rig(Mast + Switches + "start_az_deg = 100").Order("track", Slot).RunUntil(5);

        rig.Simulated.CutPower(10);
        var pose = rig.World.Mount.TruePose;

        Assert.Equal((pose, "failing"), (rig.RunUntil(100).World.Mount.TruePose, rig.Health));
        Assert.Contains("was moving", rig.Says("warnings"));
    }

    [Fact]
    public void An_encoder_outranks_the_stored_position_of_a_mount_that_was_turned_while_off()
    {
        var rig = new Rig(Encoders).Order("track", Slot).RunUntil(60);

        rig.World.Mount.Azimuth.LoseSteps(1500);
        rig.Simulated.CutPower(10);

        Assert.InRange(rig.RunUntil(90).TrueErrorDeg, 0, 0.05);
        Assert.Equal("[]", rig.Says("faults"));
    }

    [Fact]
    public void Backlash_does_not_creep_over_restarts()
    {
        var rig = new Rig("[mount.azimuth]\nbacklash_deg = 0.5\n" + Steppers + "backlash_deg = 0.5");
        for (int round = 0; round < 6; round++)
        {
            rig.Order("point", "\"az_deg\":20,\"el_deg\":0").RunUntil(rig.Simulated.NowS + 10);
            rig.Order("point", "\"az_deg\":10,\"el_deg\":0").RunUntil(rig.Simulated.NowS + 10).Simulated.CutPower(1);
        }

        Assert.Equal(10, rig.World.Mount.TruePose.AzDeg, 0.021);
        Assert.Equal(10, rig.Latest.Pose.AzDeg, 0.021);
    }

    [Fact]
    public void Gusts_to_and_fro_add_up_to_no_fault()
    {
        var rig = new Rig(Encoders).Order("track", Slot);
        for (int gust = 1; gust <= 40; gust++)
        {
            rig.RunUntil(50 + 5 * gust).World.Mount.Elevation.LoseSteps(gust % 2 == 0 ? 20 : -20);
        }

        Assert.InRange(rig.RunUntil(260).TrueErrorDeg, 0, 0.05);
        Assert.Equal("[]", rig.Says("faults"));
    }

    [Theory]
    [InlineData(-0.4)]
    [InlineData(-0.05)]
    public void A_slow_jog_moves_after_a_reversal(double rateDegS)
    {
        var rig = new Rig("[mount.azimuth]\nbacklash_deg = 0.1\n[simulation]\nbacklash_deg = 0.1").Order(
            "point",
            "\"az_deg\":20,\"el_deg\":20"
        );

        rig.RunUntil(20).Order("jog", $"\"az_rate_deg_s\":{rateDegS},\"duration_s\":5").RunUntil(30);

        Assert.Equal(20 + 5 * rateDegS, rig.World.Mount.TruePose.AzDeg, 0.12);
    }

    [Theory]
    [InlineData(5)]
    [InlineData(-5)]
    public void A_vehicle_that_keeps_turning_goes_round_its_mast_each_time(double turnDegS)
    {
        const string Quick = "max_speed_deg_s = 60\nmax_accel_deg_s2 = 300\n";
        var rig = new Rig(
            $"[mount.azimuth]\ncontinuous = true\n{Quick}[mount.elevation]\n{Quick}{Mast}[attitude]\nsource = \"simulated\"\n[simulation.motion]\nturn_deg_s = {turnDegS}"
        ).Order("track", Slot);
        List<double> errorsDeg = [];

        rig.RunUntil(10).RunUntil(400, () => errorsDeg.Add(rig.TrueErrorDeg));

        // Each turn of 72 s loses 4 s behind the mast, and 6 s on the way round.
        Assert.InRange(errorsDeg.Average(errorDeg => errorDeg < 0.1 ? 1 : 0), 0.83, 0.9);
        Assert.InRange(rig.Latest.Unwinds, 5, 6);
    }

    [Theory]
    [InlineData("", false)]
    [InlineData("el_max_deg = 60\n", true)]
    public void Homing_a_homed_mount_goes_round_a_keep_out_or_is_refused(string height, bool hasWayRound)
    {
        var rig = new Rig($"[mount.azimuth]\npark_deg = 180\n[mount.elevation]\npark_deg = 45\n{Mast}{height}{Switches}");

        string? refusal = rig.Send("{\"command\":\"home\"}");

        Assert.Equal(hasWayRound, refusal is null);
        Assert.Equal(hasWayRound ? "0" : "", rig.RunUntil(300).Says("lost_steps_az").TrimStart('-'));
    }

    [Fact]
    public void A_pass_that_is_joined_just_beyond_a_stop_is_not_given_up_to_save_the_way_round()
    {
        var rig = new Rig(sets: Rig.Rising(-20, maxElDeg: 30, headingDeg: 185));
        double azDeg = rig.Order("track", "\"sat\":1").Latest.Target!.Value.Direction.AzDeg;
        Assert.InRange(azDeg, 336, 359);

        Assert.InRange(rig.RunUntil(90).TrueErrorDeg, 0, 0.02);
    }

    [Fact]
    public void Health_tells_when_the_beam_cannot_get_to_its_target()
    {
        const string FacingNorth = "[attitude]\nsource = \"simulated\"\n[mount.azimuth]\nmin_deg = -90\nmax_deg = 90\n";
        var rig = new Rig(FacingNorth).Order("track", "\"geo_deg\":10");

        Assert.Equal("ok", rig.RunUntil(20).Health);
        Assert.Equal("failing", rig.RunUntil(100).Health);
    }
}
