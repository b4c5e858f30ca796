using MathNet.Numerics.Statistics;
using Positioner.Controller.Simulation;
using Positioner.Pointing.Tracking;

namespace Positioner.Controller.Tests.Peaking;

/// <summary>Peaking helps on a rough level, and does an aligned mount no harm. Every loss is the truth's, with the dither.</summary>
[Slow]
public class RoughSignalTests
{
    private const double AlignedDb = 0.2;
    private const double RecoveredDb = 0.3;

    /// <summary>Beamwidths, and levels that follow the pointing.</summary>
    public static TheoryData<double, string> Signals =>
        new()
        {
            { 14, "rate_hz = 1; noise_db = 0.3; fading_db = 2; delay_ms = 500; peak_snr_db = 20" },
            { 3, "noise_db = 1; fading_db = 3; delay_ms = 80" },
            { 3, "rate_hz = 10; noise_db = 0.3; tumble_db = 9; tumble_period_s = 5" },
            { 3, "rate_hz = 10; noise_db = 0.3; beacon_on_s = 3; beacon_off_s = 7; peak_snr_db = 25" },
            { 3, "rate_hz = 2; noise_db = 0.9; fading_db = 2; beacon_on_s = 5; beacon_off_s = 4" },
            { 10, "rate_hz = 2; noise_db = 0.4; tumble_db = 11; tumble_period_s = 4.3; beacon_on_s = 7; beacon_off_s = 6" },
            { 3, "rate_hz = 5; noise_db = 0.5; spike_share = 0.03; step_db = 1" },
            { 3, "rate_hz = 10; noise_db = 0.3; average_ms = 1000; fading_db = 2" },
        };

    [Theory]
    [MemberData(nameof(Signals))]
    [InlineData(3, "rate_hz = 10; saturation_snr_db = 37")]
    public void An_aligned_mount_loses_little(double beamwidthDeg, string signal)
    {
        var flights = new[] { Flight.Leo(), Flight.Geo(400) }.Select(flight =>
            flight with
            {
                BeamwidthDeg = beamwidthDeg,
                Signal = signal,
            }
        );

        Assert.All(flights.SelectMany(flight => flight.LossesDb(2)), lossDb => Assert.InRange(lossDb, 0, AlignedDb));
    }

    [Theory]
    [MemberData(nameof(Signals))]
    public void A_mount_that_is_out_is_on_the_peak_after_two_minutes(double beamwidthDeg, string signal)
    {
        var flights = new[] { Flight.Leo(), Flight.Geo(400) }.Select(flight =>
            flight with
            {
                BeamwidthDeg = beamwidthDeg,
                Signal = signal,
                World = $"source_offset_deg = {0.4 * beamwidthDeg}",
                SettleS = 120,
            }
        );

        Assert.All(flights.SelectMany(flight => flight.LossesDb(2)), lossDb => Assert.InRange(lossDb, 0, RecoveredDb));
    }

    [Fact]
    public void The_dither_rests_in_a_beacons_pauses_and_is_under_way_again_for_its_bursts()
    {
        var flight = Flight.Geo(300) with { Signal = "rate_hz = 5; noise_db = 1; beacon_on_s = 4; beacon_off_s = 12" };

        var (_, trace) = flight.Trace();

        var moments = trace.Where(moment => moment.AtS > 60).Select(moment => moment.Snapshot).ToList();
        double heardAboveDb = moments.Max(snapshot => snapshot.LevelDb ?? double.MinValue) - 20;
        var dithers = moments.ToLookup(snapshot => snapshot.LevelDb > heardAboveDb, snapshot => snapshot.Peaking.DitherDeg > 0 ? 1.0 : 0);
        Assert.InRange(dithers[true].Average(), 0.95, 1);
        Assert.InRange(dithers[false].Average(), 0, 0.3);
    }

    [Fact]
    public void Reviewing_a_rough_level_allocates_nothing_on_the_tick()
    {
        var flight = Flight.Geo(200) with { Signal = "rate_hz = 2; noise_db = 1; tumble_db = 6; tumble_period_s = 7" };
        var simulated = flight.Play(1).Single().Simulated;
        long allocated = 0;
        for (int tick = 0; tick < 6000; tick++)
        {
            simulated.Time.Advance(Tracker.PeriodS);
            long before = GC.GetAllocatedBytesForCurrentThread();
            simulated.Station.Tick(simulated.NowS);
            allocated += GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Assert.Equal((Pointing.Peaking.PeakingStage.Locked, 0), (simulated.Station.Latest.Peaking.Stage, allocated));
    }

    [Fact]
    public void A_pass_over_the_top_is_peaked_as_well_as_one_that_is_not_flipped()
    {
        var upright = Flight.Leo(88) with { World = "el_zero_deg = 1.5\ncollimation_deg = 1", SettleS = 30 };

        var (run, trace) = (upright with { More = "[mount.elevation]\nmax_deg = 180" }).Trace();

        var flipped = trace.Where(moment => moment.Snapshot.Pose.ElDeg is > 100 and < 175).ToList();
        Assert.True(flipped.Count > 1000);
        Assert.InRange(flipped.Average(moment => moment.LossDb), 0, 0.05);
        Assert.InRange(run.Scores[0].MeanLossDb, 0, upright.LossesDb(1).Single() + 0.05);
    }

    [Theory]
    [InlineData(90, 0, 4)]
    [InlineData(90, 0, -4)]
    [InlineData(90, 4, 0)]
    [InlineData(90, -4, 0)]
    [InlineData(180, 0, 4)]
    [InlineData(180, -4, 0)]
    public void A_slot_overhead_is_peaked_on_whichever_side_of_the_azimuth_axis_it_truly_is(int highestDeg, int pitchDeg, int rollDeg)
    {
        var flight = Flight.Geo(300) with
        {
            Site = $"latitude_deg = 1.5\nlongitude_deg = {Flight.SlotDeg}",
            BeamwidthDeg = 10,
            World = $"tilt_pitch_deg = {pitchDeg}\ntilt_roll_deg = {rollDeg}",
            More = $"[mount.elevation]\nmax_deg = {highestDeg}",
            Signal = "rate_hz = 5; noise_db = 0.3; fading_db = 1",
            SettleS = 120,
        };

        Assert.All(flight.LossesDb(2), lossDb => Assert.InRange(lossDb, 0, RecoveredDb));
    }

    [Theory]
    [InlineData(0.5, 0.5)]
    [InlineData(1, 0)]
    public void A_rotator_with_a_dead_band_is_given_a_dither_that_it_can_make(double deadBandDeg, double admittedDeg)
    {
        var flight = Flight.Geo(500) with
        {
            BeamwidthDeg = 6 * deadBandDeg + 2,
            World = $"dead_band_deg = {deadBandDeg}\nsource_offset_deg = {0.4 * (6 * deadBandDeg + 2)}",
            More = $"[mount]\ndead_band_deg = {admittedDeg}",
            Signal = "rate_hz = 5; noise_db = 0.3; fading_db = 1",
            SettleS = 120,
        };

        Assert.All(flight.LossesDb(4), lossDb => Assert.InRange(lossDb, 0, RecoveredDb));
    }

    [Theory]
    [InlineData(3)]
    [InlineData(0)]
    public void A_rotator_too_coarse_for_the_beam_gets_a_warning_and_no_lock(double admittedDeg)
    {
        var flight = Flight.Geo(200) with { World = "dead_band_deg = 3", More = $"[mount]\ndead_band_deg = {admittedDeg}" };

        var station = flight.Play(1).Single().Simulated;

        Assert.Equal(Pointing.Peaking.PeakingStage.Waiting, station.Latest.Peaking.Stage);
        Assert.Contains(station.Station.Status.Assess().Warnings, warning => warning.Contains("cannot peak", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(194)] // A tumble looks like the slope beside a null.
    [InlineData(201)] // A neighbour's side lobe looks like the main one until the satellite comes on.
    [InlineData(234)] // Near the zenith, the mount can swing only as slowly as the fading does.
    [InlineData(241)] // A beacon comes on during a search, and a short listen would miss it again and again.
    [InlineData(249)] // A saturated level has no slope, wherever the beam has gone.
    [InlineData(357)] // A wide beam on a slow mount saturates the receiver, and a search for its flank is slow.
    [InlineData(377)] // As it leaves the beam, a transmitter on the ground looks like a side lobe.
    [InlineData(470)] // A weak satellite fades as it sets.
    [InlineData(619)] // A neighbour is louder than a satellite that comes on late.
    [InlineData(783)] // A receiver averages for so long that a quick dither finds the slope turned over.
    [InlineData(957)] // A saturated receiver averages, so its level is slow to come back on the track.
    [InlineData(1433)] // A neighbour is taken, and the satellite saturates the receiver by the time the beam is back.
    [InlineData(1611)] // A saturated level in whole steps keeps a probe from ever deciding.
    [InlineData(1718)] // A beacon comes on during a search, and the receiver locks on its side lobe.
    [InlineData(1885)] // A receiver saturates, and loses its lock in each of a beacon's pauses.
    [InlineData(21289)] // A search finds one neighbour long before its spiral would reach the other.
    [InlineData(33446)] // The satellite comes on just as its slot is left for a search.
    [InlineData(36853)] // A probe across a null makes the noise seem greater than a beacon's rise.
    [InlineData(81401)] // A tumbling beacon comes on during a search, and is heard long before it is locked.
    [InlineData(87398)] // A beacon's pauses keep step with the listens of a search that waits for a lock.
    [InlineData(261456)] // A transmitter on the ground saturates the receiver, so a map of it would be wrong.
    [InlineData(300411)] // After a bad start, a probe comes due as the satellite sets.
    [InlineData(442477)] // Before the satellite comes on, the beam climbs a side lobe of a transmitter on the ground.
    [InlineData(450310)] // The receiver clamps its noise, and so hides the flank of a mapped transmitter.
    [InlineData(451538)] // A slow mount comes to the point of rise with little time for a survey.
    [InlineData(467980)] // A faint beacon is heard low in the pass, and then lost for a while.
    [InlineData(500250)] // A level that stands at the receiver's ceiling is flat, as noise is.
    [InlineData(528909)] // A mapped transmitter and the satellite together saturate the receiver.
    [InlineData(800105)] // The receiver locks on the slot just as the beam leaves it to try a neighbour.
    public void A_level_that_misleads_does_an_aligned_mount_no_harm(int seed)
    {
        var sweep = new PeakingSweep(new(seed, Repository.Shared("data/signal/pass_44387_ch60.csv")));

        Assert.InRange(sweep.Fly("gradient").AlignedDb, 0, 0.5);
    }

    [Fact]
    public void The_fades_of_a_saturated_level_do_not_pass_for_slopes()
    {
        var sweep = new PeakingSweep(new(281210, Repository.Shared("data/signal/pass_44387_ch60.csv")));

        Assert.InRange(sweep.Fly("gradient").AlignedDb, 0, AlignedDb);
    }

    [Theory]
    [InlineData(73)] // A beacon tumbles, and each of its bursts has a handful of levels.
    [InlineData(1467)] // High up, the azimuth axis can hardly swing the beam, but the elevation axis can.
    [InlineData(1496)] // A wide beam on a slow mount needs swings at full speed.
    [InlineData(1783)] // A rough level seems flat by chance, once the beam is on the peak.
    [InlineData(7246)] // The corrections that hold an offset through a pass add up to a long climb.
    [InlineData(33175)] // The satellite comes on during a probe, between louder neighbours.
    [InlineData(260446)] // A slot is so near the zenith that a leaning beam needs a large turn to reach it.
    [InlineData(261603)] // A tilted base puts a slot behind the azimuth axis.
    [InlineData(411361)] // The receiver's averaging blurs a beacon's edges.
    [InlineData(451591)] // Fades pass for a beacon's pauses for a while, and their level for the noise floor.
    [InlineData(486647)] // A neighbour saturates the receiver, so the beam rests on it well off the arc.
    [InlineData(500273)] // Between louder neighbours, a tumbling signal is judged a side lobe and must be found again.
    public void A_mount_that_is_out_gets_what_a_hard_level_can_give(int seed)
    {
        var sweep = new PeakingSweep(new(seed, Repository.Shared("data/signal/pass_44387_ch60.csv")));

        Assert.InRange(sweep.Fly("gradient").OutDb, 0, RecoveredDb);
    }

    [Fact]
    public void A_rising_satellite_that_is_heard_only_just_above_the_receivers_clamp_is_mostly_peaked_in_time()
    {
        var station = new RoughStation(473801, Repository.Shared("data/signal/pass_44387_ch60.csv"));
        var scenario = station.Scenario(isAligned: false, "gradient", RoughStation.SettleS);

        var runs = ScenarioRun.Many(scenario, 1, 7, _ => { });

        Assert.InRange(runs.Select(run => run.Scores[0].MeanLossDb).Median(), 0, RecoveredDb);
    }

    [Fact]
    public void A_satellite_that_only_now_and_then_gets_over_the_receivers_clamp_is_not_left_for_a_search()
    {
        var sweep = new PeakingSweep(new(524910, Repository.Shared("data/signal/pass_44387_ch60.csv")));

        Assert.InRange(sweep.Fly("gradient").OutDb, 0, sweep.Fly(null).OutDb);
    }

    [Theory]
    [InlineData(1649, false, 220)] // A neighbour is taken before the satellite comes on, and its side lobe covers the slot.
    [InlineData(1805, true, 90)] // A beacon comes on during a search, and pauses while the track is listened to.
    [InlineData(2059, true, 220)] // A transmitter on the ground is climbed before the satellite comes on.
    public void A_beam_that_was_led_away_comes_back(int seed, bool isAligned, double withinS)
    {
        var station = new RoughStation(seed, Repository.Shared("data/signal/pass_44387_ch60.csv"));

        var run = new ScenarioRun(station.Scenario(isAligned, "gradient", withinS), seed, _ => { }).Play();

        Assert.InRange(run.Scores[0].MeanLossDb, 0, RecoveredDb);
    }

    [Fact]
    public void The_first_stations_of_the_sweep_come_to_no_harm_and_most_are_helped()
    {
        string fadingFile = Repository.Shared("data/signal/pass_44387_ch60.csv");

        var rows = ParallelEnumerable
            .Range(1, 40)
            .Select(seed => new PeakingSweep(new(seed, fadingFile)))
            .Select(sweep => (sweep.Station, On: sweep.Fly("gradient"), Off: sweep.Fly(null)))
            .ToList();

        Assert.InRange(rows.Select(row => row.On.AlignedDb).Percentile(90), 0, AlignedDb);
        Assert.All(rows, row => Assert.True(row.On.AlignedDb <= 0.5 && row.On.OutDb <= row.Off.OutDb + 0.3, $"{row}"));
        var plain = rows.Where(row => !row.Station.Has("saturating") && row.Station.Kind == "all others");
        Assert.InRange(plain.Select(row => row.On.OutDb).Percentile(90), 0, RecoveredDb);
    }
}
