using Positioner.Pointing.Mounts;
using Positioner.Pointing.Tracking;

namespace Positioner.Controller.Tests.Station;

/// <summary>What a station keeps in its data folder. A new rig on the same folder is a restart after a crash.</summary>
public sealed class RestartTests : IDisposable
{
    private const string Peaking = Rig.Overlap + "[signal]\nsource = \"simulated\"\n[simulation]\naz_zero_deg = 1\nel_zero_deg = -0.5\n";
    private readonly Scratch _data = new();

    public void Dispose() => _data.Dispose();

    [Fact]
    public void A_position_at_rest_survives()
    {
        Assert.Equal("False", Counting().Says("homed"));
        Counting().Order("set-position", "\"axis_az_deg\":0,\"axis_el_deg\":0").Order("point", "\"az_deg\":20,\"el_deg\":10").RunUntil(10);

        Assert.True(Counting().Latest is { IsHomed: true, Pose: { AzDeg: 20, ElDeg: 10 } });
    }

    [Fact]
    public void A_crash_from_the_first_tick_of_a_move_leaves_the_position_distrusted()
    {
        Counting().Order("set-position", "\"axis_az_deg\":0,\"axis_el_deg\":0").RunUntil(5).Order("point", "\"az_deg\":20,\"el_deg\":10");

        var restarted = Counting().RunUntil(1);

        Assert.Contains("was moving", restarted.Says("warnings"));
        Assert.Contains("not homed", restarted.Send("{\"command\":\"park\"}"));
    }

    [Theory]
    [InlineData("{\"version\":1,\"axis_az_deg\":20,\"axis_el_deg\":10,\"trusted\":true}", true)]
    [InlineData("{\"version\":2,\"axis_az_deg\":20,\"axis_el_deg\":10,\"trusted\":true}", false)]
    [InlineData("{\"version\":1,\"axis_az_deg\":20,\"trusted\":true}", false)]
    [InlineData("\0\0\0", false)]
    public void A_stored_file_of_version_1_is_read_and_any_other_is_kept_aside(string json, bool usable)
    {
        string path = _data.Write("station.position.json", json);

        Assert.Equal((usable, !usable), (Counting().Latest.IsHomed, File.Exists(path + ".unread")));
    }

    [Fact]
    public void Calibrating_on_a_peaked_source_aligns_the_mount_for_good()
    {
        var rig = new Rig(Peaking, _data.Folder).Order("peak").Order("track", "\"geo_deg\":10").RunUntil(100).Order("calibrate");
        Assert.Equal(2, rig.Simulated.Station.Calibrator.Fit!.SigmasDeg.Count(sigma => sigma is not null));

        var restarted = new Rig(Peaking, _data.Folder).Order("track", "\"geo_deg\":40").RunUntil(60);

        Assert.InRange(restarted.TrueErrorDeg, 0, 0.1);
        Assert.Equal(default(Alignment), restarted.Order("calibrate", "\"reset\":true").Latest.Alignment);
        Assert.InRange(new Rig(Peaking, _data.Folder).Order("track", "\"geo_deg\":40").RunUntil(60).TrueErrorDeg, 0.9, 1.1);
    }

    [Fact]
    public void A_schedule_sent_as_a_command_and_its_pause_survive()
    {
        var set = Rig.Rising(100);
        new Rig(dataDir: _data.Folder, sets: set).Order("schedule", "\"satellites\":[{\"sat\":1,\"frequency_mhz\":437}]").RunUntil(1);

        var restarted = new Rig(dataDir: _data.Folder, sets: set).RunUntil(110);
        Assert.Equal(("schedule", 437), (restarted.Says("controller"), restarted.Latest.Order!.FrequencyMhz));
        restarted.Order("stop").RunUntil(111);

        var paused = new Rig(dataDir: _data.Folder, sets: set).RunUntil(110);
        Assert.Equal(("paused", Mode.Idle), (paused.Says("schedule"), paused.Latest.Mode));
        Assert.InRange(paused.Order("resume").RunUntil(150).TrueErrorDeg, 0, 0.02);
    }

    // A stepper's count means nothing after a restart, unlike the simulated mount's, which starts homed.
    private Rig Counting() => new(dataDir: _data.Folder, rewire: devices => devices with { StartPose = null, CountsSteps = true });
}
