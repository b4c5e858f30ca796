using Positioner.Pointing.Mounts;
using Positioner.Pointing.Peaking;
using Positioner.Pointing.Tracking;

namespace Positioner.Controller.Tests.Peaking;

/// <summary>The wanted source is known from others.</summary>
public class OtherSourceTests
{
    private const double RiseS = 120;

    // Two beamwidths to each side, and louder.
    private static readonly string Neighbours = Neighbour(5.5) + Neighbour(-5.5);

    [Slow]
    [Theory]
    [InlineData(15, 0)]
    [InlineData(60, 1)]
    [InlineData(150, 0.5)]
    [InlineData(300, 1.5)]
    public void A_louder_transmitter_that_the_pass_brushes_by_neither_takes_the_beam_nor_teaches_an_alignment(double atS, double aboveDeg)
    {
        var flight = Flight.Leo() with { Signal = "rate_hz = 10; noise_db = 0.3; peak_snr_db = 30" };
        var scenario = flight.Scenario;
        scenario.Legs[0].Target.TryLook(scenario.Start.AddSeconds(RiseS + atS), scenario.Station.Site.Site, out var look);
        double louderDb = 10 - 20 * Math.Log10(look.RangeKm / 550);
        string transmitter = $"az_deg = {look.Direction.AzDeg}\nel_deg = {look.Direction.ElDeg + aboveDeg}\nlouder_db = {louderDb}";

        var runs = (flight with { World = $"[[simulation.transmitter]]\n{transmitter}" }).Play(2);

        foreach (var run in runs)
        {
            run.Simulated.Step(0.2);
            Assert.InRange(run.Scores[0].MeanLossDb, 0, 0.3);
            var fit = run.Simulated.Station.Calibrator.Fit!;
            Assert.All(AlignmentFit.Values(fit.Alignment).Take(4), termDeg => Assert.InRange(termDeg, -0.2, 0.2));
        }
    }

    [Slow]
    [Fact]
    public void A_transmitter_that_is_heard_before_the_rise_does_not_draw_a_wide_beam()
    {
        var flight = Flight.Leo(40) with { BeamwidthDeg = 25, Signal = "rate_hz = 5; noise_db = 0.5; peak_snr_db = 30" };
        var scenario = flight.Scenario;
        scenario.Legs[0].Target.TryLook(scenario.Start.AddSeconds(RiseS), scenario.Station.Site.Site, out var rise);
        string transmitter = $"az_deg = {rise.Direction.AzDeg + 11}\nel_deg = 1\nlouder_db = -5";

        var lossesDb = (flight with { World = $"[[simulation.transmitter]]\n{transmitter}" }).LossesDb(2);

        Assert.All(lossesDb, lossDb => Assert.InRange(lossDb, 0, 0.2));
    }

    [Theory]
    [InlineData(30, 90)]
    [InlineData(0, 60)]
    [InlineData(30, 200)]
    public void A_silent_satellite_is_not_given_up_for_a_louder_neighbour_that_gives_no_lock(double fromS, double untilS)
    {
        string silence = $"[[scenario.event]]\nat_s = {fromS}\nfade_db = 150\n[[scenario.event]]\nat_s = {untilS}\nfade_db = 0";
        var flight = Flight.Geo(untilS + 80) with { World = Neighbours, Signal = "rate_hz = 10; lock_snr_db = 5" };

        var (_, trace) = (flight with { Target = $"{flight.Target}\n{silence}" }).Trace();

        Assert.InRange(trace.Where(moment => moment.AtS > untilS + 10).Average(moment => moment.LossDb), 0, 0.2);
        Assert.DoesNotContain(trace, moment => moment.LossDb > 6 && moment.Snapshot.Inhibit == InhibitReason.None);
    }

    [Slow]
    [Fact]
    public void A_peak_that_is_not_locked_is_passed_over_for_the_weaker_one_that_is()
    {
        // The base is out by just so much that the track leads to a neighbour.
        var flight = Flight.Geo(400) with
        {
            World = $"az_zero_deg = 7.2\n{Neighbours}",
            Signal = "rate_hz = 10; lock_snr_db = 5",
            SettleS = 300,
        };

        Assert.All(flight.LossesDb(3), lossDb => Assert.InRange(lossDb, 0, 0.2));
    }

    [Fact]
    public void The_receivers_lock_is_believed_though_the_level_was_as_loud_on_the_way()
    {
        var flight = Flight.Geo(90) with
        {
            World = "start_az_deg = 155\nstart_el_deg = 34",
            Signal = "beamwidth_deg = 180; rate_hz = 10; noise_db = 0.3; fading_db = 0; lock_snr_db = 3",
        };

        Assert.All(flight.Play(10), run => Assert.Equal(PeakingStage.Locked, run.Simulated.Latest.Peaking.Stage));
    }

    [Fact]
    public void With_no_lock_to_go_by_a_find_on_the_arc_is_doubted_and_the_track_is_listened_to_again()
    {
        var (_, trace) = (Flight.Geo(400) with { World = Neighbour(5.5), Signal = "rate_hz = 10; switch_on_s = 130" }).Trace();

        var onNeighbour = trace.First(moment => moment.AtS > 120).Snapshot.Peaking;
        Assert.True(
            onNeighbour is { Stage: PeakingStage.Locked, Trouble: PeakingTrouble.MayBeNeighbour, IsDoubtful: true },
            $"{onNeighbour}"
        );
        Assert.InRange(trace.Where(moment => moment.AtS > 300).Average(moment => moment.LossDb), 0, 0.2);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void With_no_lock_to_go_by_a_silent_slot_between_two_neighbours_is_kept(int seed)
    {
        var (_, trace) = (Flight.Geo(300) with { World = Neighbours, Signal = "rate_hz = 10; switch_on_s = 130" }).Trace(seed);

        Assert.Equal(PeakingTrouble.FoundNothing, trace.First(moment => moment.AtS > 120).Snapshot.Peaking.Trouble);
        Assert.InRange(trace.Where(moment => moment.AtS > 140).Average(moment => moment.LossDb), 0, 0.2);
    }

    private static string Neighbour(double eastDeg) => $"[[simulation.transmitter]]\ngeo_deg = {Flight.SlotDeg + eastDeg}\nlouder_db = 6\n";
}
