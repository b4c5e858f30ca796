using Positioner.Controller.Simulation;
using Positioner.Pointing.Peaking;
using Positioner.Pointing.Tracking;

namespace Positioner.Controller.Tests.Peaking;

[Slow]
public class SearchTests
{
    private const double OnMainLobeDb = 3;

    [Fact]
    public void The_track_is_not_left_for_a_beacons_pause()
    {
        var (_, trace) = (Flight.Geo(300) with { Signal = "beacon_on_s = 2; beacon_off_s = 16" }).Trace();

        Assert.DoesNotContain(trace, moment => moment.Snapshot.Peaking.Stage == PeakingStage.Searching);
    }

    // The beam begins on the slot, so no level from elsewhere tells what silence sounds like.
    [Theory]
    [InlineData("rate_hz = 2; noise_db = 0.5")]
    [InlineData("rate_hz = 5; noise_db = 1")]
    public void A_rough_receivers_own_noise_is_seldom_taken_for_a_signal_and_is_mostly_left_for_a_search(string signal)
    {
        const int Runs = 60;
        var flight = Flight.Geo(200) with { Signal = $"{signal}; switch_on_s = 1000" };

        var stages = ParallelEnumerable
            .Range(1, Runs)
            .Select(seed => flight.Trace(seed).Trace.Select(moment => moment.Snapshot.Peaking.Stage).ToHashSet())
            .ToList();

        Assert.InRange(stages.Count(seen => seen.Contains(PeakingStage.Locked)), 0, 1);
        Assert.InRange(stages.Count(seen => seen.Contains(PeakingStage.Searching)), 0.9 * Runs, Runs);
    }

    [Theory]
    [InlineData(40, "rate_hz = 10")]
    [InlineData(300, "rate_hz = 2; noise_db = 0.5")]
    [InlineData(40, "rate_hz = 10; lock_snr_db = 5")]
    public void A_satellite_that_switches_on_late_is_caught_within_ten_seconds(int firstOnS, string signal)
    {
        int caughtAway = 0;
        for (int onS = firstOnS; onS < firstOnS + 90; onS += 7)
        {
            var (_, trace) = (Flight.Geo(onS + 40) with { Signal = $"{signal}; switch_on_s = {onS}" }).Trace();

            caughtAway += trace.First(moment => moment.AtS >= onS).LossDb > OnMainLobeDb ? 1 : 0;
            Assert.All(trace.Where(moment => moment.AtS > onS + 10), moment =>
                Assert.True(moment.LossDb < OnMainLobeDb, $"{onS}: {moment.AtS}")
            );
        }

        Assert.InRange(caughtAway, 3, int.MaxValue);
    }

    [Fact]
    public void A_satellite_that_comes_on_while_a_neighbours_side_lobe_is_searched_is_caught_within_ten_seconds()
    {
        const string Neighbour = "[[simulation.transmitter]]\ngeo_deg = 24\nlouder_db = 3";
        for (int onS = 10; onS < 40; onS += 3)
        {
            var flight = Flight.Geo(onS + 25) with { World = Neighbour, Signal = $"switch_on_s = {onS}" };

            var late = flight.Trace().Trace.Where(moment => moment.AtS > onS + 10);

            Assert.All(late, moment => Assert.True(moment.LossDb < OnMainLobeDb, $"{onS}: {moment.AtS}"));
        }
    }

    [Fact]
    public void A_find_that_saturates_the_receiver_is_kept()
    {
        const double SaturatedDb = 6;
        var flight = Flight.Geo(300) with
        {
            World = "el_zero_deg = 7.5",
            Signal = $"fading_db = 1; peak_snr_db = 40; saturation_snr_db = {40 - SaturatedDb}",
            SettleS = 150,
        };

        Assert.All(flight.LossesDb(6), lossDb => Assert.InRange(lossDb, 0, SaturatedDb));
    }

    [Theory]
    [InlineData("el_zero_deg = 10.5", 40, 33)] // Across the ridge of the side lobe that is heard.
    [InlineData("az_zero_deg = 12", 15, 125)] // Nothing is heard, and the heading is the likeliest error.
    public void The_likeliest_line_is_searched_before_the_spiral(string error, double snrDb, double withinS)
    {
        var flight = Flight.Geo(withinS + 20) with { World = error, Signal = $"peak_snr_db = {snrDb}" };

        Assert.All(flight.Play(6), run => Assert.InRange(run.Scores[0].OnMainLobeAfterS ?? double.PositiveInfinity, 0, withinS));
    }

    [Theory]
    [InlineData(3, "peak_snr_db = 40")]
    [InlineData(3, "peak_snr_db = 15; rate_hz = 5; noise_db = 0.5; fading_db = 1")]
    [InlineData(1.5, "peak_snr_db = 20; rate_hz = 10")]
    [InlineData(8, "peak_snr_db = 20; rate_hz = 2; noise_db = 0.5; lock_snr_db = 5")]
    public void A_base_twelve_degrees_out_is_found(double beamwidthDeg, string signal)
    {
        var flight = Flight.Geo(700) with { BeamwidthDeg = beamwidthDeg, Signal = signal, World = "az_zero_deg = 12" };

        // A find on the arc is left now and then to listen to the slot, so the best half minute near the end is scored.
        foreach (int seed in (int[])[1, 2])
        {
            var lossesDb = flight.Trace(seed).Trace.Where(moment => moment.AtS > 610).Select(moment => moment.LossDb);
            Assert.InRange(lossesDb.Chunk(300).SkipLast(1).Min(halfMinute => halfMinute.Average()), 0, 0.3);
        }
    }

    [Theory]
    [InlineData(40)]
    [InlineData(22)]
    public void A_base_twelve_degrees_out_is_found_in_one_pass_and_aligned_by_it(double snrDb)
    {
        var flight = Flight.Leo() with { Signal = $"peak_snr_db = {snrDb}", World = "az_zero_deg = 12", SettleS = 500 };

        Assert.All(flight.LossesDb(6), lossDb => Assert.InRange(lossDb, 0, 0.3));
        var twoPasses = flight with { Target = flight.Target + "\n[[scenario.pass]]\nmax_el_deg = 40" };
        Assert.Equal(12, twoPasses.Play(1).Single().Simulated.Latest.Alignment.AzZeroDeg, 0.5);
    }

    [Theory]
    [InlineData(40)]
    [InlineData(20)]
    public void A_search_that_finds_nothing_says_so_and_transmit_stays_inhibited(double snrDb)
    {
        var (run, trace) = (Flight.Geo(500) with { World = "az_zero_deg = 25", Signal = $"peak_snr_db = {snrDb}" }).Trace();

        Assert.Contains(Warnings(run), warning => warning.Contains("found nothing", StringComparison.Ordinal));
        Assert.DoesNotContain(trace, moment => moment.Snapshot.Inhibit == InhibitReason.None);
        Assert.All(trace, moment => Assert.InRange(moment.Snapshot.Peaking.DitherDeg, 0, 15.1));
    }

    [Fact]
    public void Where_searching_is_forbidden_the_beam_stays_and_a_warning_says_that_nothing_is_heard()
    {
        var run = (Flight.Geo(200) with { Signal = "peak_snr_db = -200", More = "search_radius_deg = 0" }).Play(1).Single();

        Assert.InRange(run.Scores[0].MeanLossDb, 0, 0.2);
        Assert.Contains(Warnings(run), warning => warning.Contains("not heard", StringComparison.Ordinal));
    }

    private static IReadOnlyList<string> Warnings(ScenarioRun run) => run.Simulated.Station.Status.Assess().Warnings;
}
