using Positioner.Controller.Simulation;
using Positioner.Pointing.Geometry;
using Positioner.Pointing.Tracking;

namespace Positioner.Controller.Tests.Peaking;

/// <summary>Before a pass, its track is listened along, and a transmitter on the ground is mapped.</summary>
[Slow]
public class GroundSurveyTests
{
    private const double RiseS = 120;
    private const double HeightKm = 550;
    private const double AlignedDb = 0.2;
    private const double RecoveredDb = 0.3;
    private const string NoSurvey = "survey_s = 0";
    private static readonly Flight Pass = Flight.Leo() with { Signal = "rate_hz = 5; noise_db = 0.5; peak_snr_db = 30; fading_db = 1" };

    [Theory]
    [InlineData(15, "")]
    [InlineData(30, "")]
    [InlineData(20, "average_ms = 600; delay_ms = 100")]
    public void A_mount_that_is_out_is_peaked_under_a_louder_transmitter_only_once_that_is_mapped(double beamwidthDeg, string receiver)
    {
        var flight = Pass with
        {
            BeamwidthDeg = beamwidthDeg,
            Signal = $"{Pass.Signal}; {receiver}",
            World = $"az_zero_deg = {0.4 * beamwidthDeg}\n{Transmitter(atS: 120, asideDeg: 0.25 * beamwidthDeg, louderDb: 4)}",
            SettleS = 120,
        };

        Assert.All(flight.LossesDb(4), lossDb => Assert.InRange(lossDb, 0, RecoveredDb));
        Assert.InRange((flight with { More = NoSurvey }).LossesDb(2).Average(), RecoveredDb, double.MaxValue);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(8)]
    [InlineData(25)]
    public void A_transmitter_further_along_the_track_does_not_draw_an_aligned_mount(double beamwidthDeg)
    {
        var flight = Pass with { BeamwidthDeg = beamwidthDeg, World = Transmitter(atS: 140, asideDeg: 0.4 * beamwidthDeg, louderDb: 10) };

        Assert.All(flight.LossesDb(4), lossDb => Assert.InRange(lossDb, 0, AlignedDb));
    }

    [Theory]
    [InlineData(-40, 6)]
    [InlineData(5, 6)]
    [InlineData(80, 6)]
    [InlineData(5, -3)]
    [InlineData(80, -3)]
    public void A_transmitter_that_stops_once_it_is_mapped_does_no_harm(double stopsAfterRiseS, double louderDb)
    {
        string transmitter = Transmitter(atS: 100, asideDeg: 8, louderDb);
        var flight = Pass with { BeamwidthDeg = 20, World = $"{transmitter}\nuntil_s = {RiseS + stopsAfterRiseS}" };

        Assert.All(flight.LossesDb(4), lossDb => Assert.InRange(lossDb, 0, 0.5));
    }

    [Theory]
    [InlineData(3)]
    [InlineData(20)]
    public void The_beam_is_back_at_the_point_of_rise_before_the_satellite_can_be_heard(double beamwidthDeg)
    {
        var flight = Pass with { BeamwidthDeg = beamwidthDeg, World = Transmitter(atS: 140, asideDeg: 0, louderDb: 5) };

        var wait = Wait(flight);

        Assert.InRange(wait.Where(moment => moment.AtS < RiseS).Max(moment => moment.AwayDeg), 4, 25);
        Assert.All(wait.Where(moment => moment.AtS > RiseS - 1), moment => Assert.InRange(moment.AwayDeg, 0, 0.01));
    }

    [Theory]
    [InlineData(NoSurvey, false)]
    [InlineData("search_radius_deg = 0", false)]
    [InlineData("[hooks]\nrise = [\"true\"]", false)]
    [InlineData("[hooks]\nrise = [\"true\"]\nlead_s = 60", true)]
    [InlineData("", true)]
    public void The_track_is_listened_along_only_where_that_is_allowed_and_the_receiver_is_tuned(string keys, bool isSurveyed)
    {
        var wait = Wait(Pass with { More = keys });

        Assert.Equal(isSurveyed, wait.Any(moment => moment.AwayDeg > 1));
    }

    [Fact]
    public void No_survey_begins_before_the_hooks_have_tuned_the_receiver()
    {
        const double LeadS = 60;

        var wait = Wait(Pass with { More = $"[hooks]\nrise = [\"true\"]\nlead_s = {LeadS}" });

        Assert.InRange(wait[^1].AtS - wait.First(moment => moment.AwayDeg > 0.1).AtS, LeadS / 2, LeadS);
    }

    [Fact]
    public void A_wide_beam_is_swept_on_past_the_low_track_until_it_would_hear_the_sky_alone()
    {
        const double BeamwidthDeg = 30;

        var wait = Wait(Pass with { BeamwidthDeg = BeamwidthDeg });

        Assert.InRange(wait.Max(moment => moment.AwayDeg), BeamwidthDeg, 1.5 * BeamwidthDeg);
    }

    [Fact]
    public void A_survey_allocates_nothing_on_the_tick()
    {
        var flight = Pass with { BeamwidthDeg = 10, World = Transmitter(atS: 100, asideDeg: 3, louderDb: 5) };

        // The first flight loads the code.
        AllocatedInSurvey(flight);

        Assert.Equal(0, AllocatedInSurvey(flight));
    }

    // From when the pass is planned until it is well under way.
    private static long AllocatedInSurvey(Flight flight)
    {
        var run = new ScenarioRun(flight.Scenario, 1, _ => { });
        long allocated = 0;
        run.Stepped = _ =>
        {
            while (run.Simulated.NowS is > 20 and < RiseS + 30)
            {
                run.Simulated.Time.Advance(Tracker.PeriodS);
                long before = GC.GetAllocatedBytesForCurrentThread();
                run.Simulated.Station.Tick(run.Simulated.NowS);
                allocated += GC.GetAllocatedBytesForCurrentThread() - before;
            }
        };
        run.Play();
        return allocated;
    }

    // From when the mount has come to the point of rise until the pass begins: how far it is from there.
    private static List<(double AtS, double AwayDeg)> Wait(Flight flight)
    {
        var run = new ScenarioRun(flight.Scenario, 1, _ => { });
        List<(double AtS, SkyDirection Beam)> beams = [];
        run.Stepped = _ =>
        {
            if (run.Simulated.Latest is { Phase: Phase.WaitingForRise, Pose: var pose })
            {
                beams.Add((run.Simulated.NowS, new(pose.AzDeg, pose.ElDeg)));
            }
        };
        Assert.Equal(0, run.Play().Simulated.LimitsBroken);

        var rise = beams[^1].Beam;
        return [.. beams.Select(moment => (moment.AtS, AwayDeg: moment.Beam.AngleToDeg(rise))).SkipWhile(moment => moment.AwayDeg > 0.01)];
    }

    // Beside where the satellite is this long after its rise, and louder than it is there.
    private static string Transmitter(double atS, double asideDeg, double louderDb)
    {
        var scenario = Pass.Scenario;
        scenario.Legs[0].Target.TryLook(scenario.Start.AddSeconds(RiseS + atS), scenario.Station.Site.Site, out var look);
        double overheadDb = louderDb - 20 * Math.Log10(look.RangeKm / HeightKm);
        return $"[[simulation.transmitter]]\naz_deg = {look.Direction.AzDeg + asideDeg}\nel_deg = {look.Direction.ElDeg}\nlouder_db = {overheadDb}";
    }
}
