using Positioner.Controller.Configuration;
using Positioner.Controller.Simulation;
using Positioner.Pointing.Geometry;
using Positioner.Pointing.Mounts;
using Positioner.Pointing.Orbits;
using Positioner.Pointing.Targets;

namespace Positioner.Controller.Tests.Simulation;

/// <summary>The product's stated figures, from the scenarios in config/scenarios, against the simulator's truth.</summary>
public class FigureTests
{
    private const double BeamwidthDeg = 3;

    private static readonly Lazy<List<PassScore>> AlignmentPasses = new(() => Play("align", 3));

    [Fact]
    public void An_ordinary_LEO_pass_is_within_two_hundredths_of_a_degree() =>
        Assert.InRange(Play("leo").Single().RmsErrorDeg, 0.001, 0.02);

    [Slow]
    [Theory]
    [InlineData("car-geo")]
    [InlineData("car-leo")]
    public void The_beam_holds_through_a_car_drive(string scenario)
    {
        Repository.Shared("data/motion/car_drive.csv");

        Assert.All(Play(scenario, 3), pass =>
            Assert.True(
                pass is { RmsErrorDeg: <= 0.05, WorstErrorDeg: <= 0.4, DurationS: > 160 },
                $"{pass.RmsErrorDeg}, {pass.WorstErrorDeg}"
            )
        );
    }

    [Fact]
    public void The_beam_holds_in_a_seaway() =>
        Assert.All(Play("seaway", 5), pass => Assert.True(pass is { RmsErrorDeg: <= 0.03, InhibitedShare: 0 }));

    [Fact]
    public void The_beam_holds_on_a_boat_with_a_slow_sensor()
    {
        Repository.Shared("data/motion/boat_figure8.csv");

        Assert.InRange(Play("boat").Single().RmsErrorDeg, 0, 0.03);
    }

    [Slow]
    [Theory]
    [InlineData("3.75")]
    [InlineData("2.5")]
    public void Peaking_recovers_from_2_dB_off_and_stays_centred(string configuredBeamwidth)
    {
        var passes = Play("peak-geo", 100, ("beamwidth_deg = 3.75", $"beamwidth_deg = {configuredBeamwidth}"));

        Assert.InRange(passes.Count(pass => pass.PeakedAfterS <= 20), 95, 100);
        Assert.InRange(passes.Max(pass => pass.MeanLossDb), 0, 0.05);
        Assert.InRange(Math.Sqrt(passes.Average(pass => pass.CentreRmsDeg * pass.CentreRmsDeg)), 0, 0.03 * BeamwidthDeg);
    }

    [Slow]
    [Fact]
    public void Peaking_learns_a_receiver_delay_that_it_was_not_told_of() =>
        Assert.All(Play("peak-geo", 10, ("delay_ms = 80", "delay_ms = 400")), pass => Assert.InRange(pass.MeanLossDb, 0, 0.05));

    [Slow]
    [Fact]
    public void Gradient_peaking_loses_under_a_third_of_what_step_track_does()
    {
        double baselineDb = ScenarioRun.Many(Load("peak-geo").WithStepTrack(), 1, 10, _ => { }).Average(run => run.Scores[0].MeanLossDb);

        Assert.InRange(baselineDb, 3 * Play("peak-geo", 10).Average(pass => pass.MeanLossDb), 1);
    }

    [Slow]
    [Fact]
    public void Peaking_follows_a_LEO_pass_from_a_crooked_base() =>
        Assert.All(Play("peak-leo", 10), pass => Assert.InRange(pass.MeanLossDb, 0, 0.1));

    [Slow]
    [Fact]
    public void Peaking_follows_a_drifting_heading_on_the_car_drive()
    {
        Repository.Shared("data/motion/car_drive.csv");

        Assert.All(Play("peak-car", 20), pass => Assert.InRange(pass.MeanLossDb, 0, 0.2));
    }

    [Slow]
    [Fact]
    public void Peaking_learns_a_ships_heading_bias_and_a_satellites_time_error()
    {
        var ship = new ScenarioRun(
            Load("seaway", ("late_ms = 20", "heading_bias_deg = 2\n[signal]\nsource = \"simulated\"\n[peaking]\nenabled = true")),
            1,
            _ => { }
        ).Play();
        var late = new ScenarioRun(
            Load("peak-leo", ("settle_s = 20", "duration_s = 650"), ("elements_late_s = 1", "elements_late_s = 2")),
            1,
            _ => { }
        ).Play();

        Assert.Equal(2, ship.Simulated.Latest.Peaking.HeadingBiasDeg, 0.15);
        Assert.Equal(2, late.Simulated.Latest.Peaking.TimeErrorS, 0.6);
    }

    [Slow]
    [Fact]
    public void A_search_from_three_beamwidths_off_ends_on_the_main_lobe() =>
        Assert.All(Play("search", 100), pass => Assert.True(pass is { OnMainLobeAfterS: <= 90, MeanLossDb: < 0.5 }, $"{pass}"));

    [Theory]
    [InlineData(39)] // One fit of the ridge looks round enough.
    [InlineData(45)] // The visits of the dither to a null look like the pauses of a beacon.
    [InlineData(62)] // Every fit is as steep as only the edge of a null is.
    [InlineData(274)] // The beam climbs to the crest of a ridge.
    [InlineData(348)] // A vague fit follows the steep ones.
    [InlineData(428)] // Beside a null, the beam's last move back to the track looks like a signal that comes on.
    public void A_far_side_lobe_whose_shape_is_undecided_allows_no_transmit(int seed)
    {
        var run = new ScenarioRun(Load("search"), seed, _ => { }).Play();

        Assert.Equal(0, run.Scores[0].LongestOffTargetS);
    }

    [Fact]
    public void A_steady_signal_that_is_blocked_is_not_dithered_for_as_a_beacon_would_be()
    {
        var run = new ScenarioRun(Load("blockage"), 54, _ => { }).Play();

        Assert.InRange(run.Scores[0].CorrectionMovedDeg, 0, 0.15);
    }

    [Slow]
    [Fact]
    public void A_start_on_the_first_side_lobe_is_not_taken_for_the_main_one() =>
        Assert.All(Play("search", 20, ("source_offset_deg = 9", "source_offset_deg = 5.1")), pass =>
            Assert.InRange(pass.MeanLossDb, 0, 0.2)
        );

    [Fact]
    public void A_satellite_far_behind_its_elements_is_found_along_the_track()
    {
        var passes = Play(
            "peak-leo",
            3,
            ("elements_late_s = 1", "elements_late_s = -25"),
            ("max_el_deg = 60", "max_el_deg = 40\nrise_s = -220"),
            ("settle_s = 20", "settle_s = 60\nduration_s = 300")
        );

        Assert.All(passes, pass =>
            Assert.True(pass is { OnMainLobeAfterS: > 10 and < 50, MeanLossDb: < 0.3 }, $"{pass.OnMainLobeAfterS} s, {pass.MeanLossDb} dB")
        );
    }

    [Slow]
    [Fact]
    public void Noise_alone_does_not_move_the_correction() =>
        Assert.All(Play("noise-only", 50), pass => Assert.Equal(0, pass.CorrectionMovedDeg));

    [Slow]
    [Theory]
    [InlineData("fade")]
    [InlineData("blockage")]
    public void With_nothing_to_learn_from_the_correction_stays(string scenario) =>
        Assert.All(Play(scenario, 50), pass => Assert.InRange(pass.CorrectionMovedDeg, 0, 0.1 * BeamwidthDeg));

    [Slow]
    [Fact]
    public void Three_passes_align_a_crooked_base_for_a_blind_fourth() =>
        Assert.All(AlignmentPasses.Value.Chunk(4), passes => Assert.InRange(passes[3].RmsErrorDeg, 0, 0.1));

    [Slow]
    [Fact]
    public void A_side_lobe_that_a_crooked_base_meets_does_not_allow_transmit() =>
        Assert.All(AlignmentPasses.Value, pass => Assert.InRange(pass.LongestOffTargetS, 0, 0.1));

    [Fact]
    public void Monopulse_recovers_from_2_dB_off_within_two_seconds() =>
        Assert.All(Play("monopulse", 20), pass =>
            Assert.True(pass is { PeakedAfterS: < 2, MeanLossDb: < 0.02 }, $"{pass.PeakedAfterS} s, {pass.MeanLossDb} dB")
        );

    [Slow]
    [Theory]
    [InlineData("min_deg = 0\nmax_deg = 360")]
    [InlineData("min_deg = -90\nmax_deg = 450")]
    [InlineData("min_deg = 0\nmax_deg = 450\n[mount.elevation]\nmax_deg = 180")]
    [InlineData("min_deg = -90\nmax_deg = 450\n[[keep_out]]\naz_from_deg = 0\naz_to_deg = 40\nel_min_deg = 10\nel_max_deg = 25")]
    public void The_tracker_flies_the_plan_through_the_keyhole(string mount)
    {
        var pass = Play("keyhole", 1, ("min_deg = -90\nmax_deg = 450", mount)).Single();

        Assert.True(
            pass is { PlannedErrorDeg: > 0.3, BeyondPlanDeg: <= 0.05 },
            $"{pass.PlannedErrorDeg} planned, {pass.BeyondPlanDeg} beyond"
        );
    }

    [Slow]
    [Fact]
    public void The_tracker_flies_every_hard_pass_of_the_reference_at_the_mounts_limit()
    {
        var rows = Repository.SharedCsv("reference/planner.csv");
        var sets = new[] { "amateur", "weather" }
            .SelectMany(name =>
                ElementReader.Read(File.ReadAllText(Repository.Shared($"data/orbits/celestrak_2026-04/{name}.tle")), name).Sets
            )
            .ToList();
        Assert.Equal(72, rows.Count);
        Assert.All(rows, row =>
        {
            string mount = row["mount"] switch
            {
                "plain" => "",
                "overlap" => "min_deg = -90\nmax_deg = 450",
                _ => "max_deg = 450\n[mount.elevation]\nmax_deg = 180",
            };
            var scenario = Load(
                "keyhole",
                ("min_deg = -90\nmax_deg = 450", mount),
                ("48.15\nlongitude_deg = 11.58", "53.21\nlongitude_deg = 50.18\naltitude_m = 120\nrefraction = false")
            ) with
            {
                Start = Instant.Parse(row["rise"]).AddSeconds(-120),
                Legs = [new(new SatelliteTarget(sets.FindLast(set => $"{set.Number}" == row["sat"])!))],
            };

            var run = new ScenarioRun(scenario, 1, _ => { }).Play();

            Assert.Equal(0, run.Simulated.LimitsBroken);
            Assert.InRange(run.Scores.Single().BeyondPlanDeg!.Value, 0, 0.05);
            Assert.InRange(run.Scores.Single().WorstErrorDeg, 0, 1.1 * double.Parse(row["limit_deg"]) + 0.1);
        });
    }

    [Fact]
    public void A_pass_across_the_Sun_is_flown_round_it()
    {
        var scenario = Load(
            "leo",
            (
                "[[scenario.pass]]\nmax_el_deg = 60",
                "[scenario]\nstart = 2026-06-21T11:07:00Z\n[[scenario.pass]]\nmax_el_deg = 65\nheading_deg = 90"
            ),
            ("[signal]", "[planner]\nsun_avoid_deg = 5\n[signal]")
        );
        var run = new ScenarioRun(scenario, 1, _ => { });
        double nearestDeg = 180.0;
        run.Stepped = _ =>
        {
            BodyTarget.Sun.TryLook(run.Simulated.Latest.Tick.Utc, scenario.Station.Site.Site, out var sun);
            nearestDeg = Math.Min(nearestDeg, run.Simulated.World.Mount.TruePose.ToBase().AngleToDeg(sun.Direction.ToNed()));
        };

        var pass = run.Play().Scores.Single();

        Assert.InRange(nearestDeg, 5, 6);
        Assert.True(
            pass is { WorstErrorDeg: > 3 and < 8, BeyondPlanDeg: <= 0.05 },
            $"{pass.WorstErrorDeg} worst, {pass.BeyondPlanDeg} beyond"
        );
    }

    [Slow]
    [Fact]
    public void A_vehicle_that_turns_before_a_LEO_pass_begins_it_on_a_turn_that_needs_no_unwind()
    {
        using var scratch = new Scratch();
        string turn = scratch.Write(
            "turn.csv",
            "time_s,yaw_deg,pitch_deg,roll_deg\n"
                + string.Concat(Enumerable.Range(0, 9000).Select(i => $"{i / 10.0},{Math.Clamp(i - 300, 0, 200)},0,0\n"))
        );

        var pass = Play(
                "keyhole",
                1,
                ("max_el_deg = 89", "max_el_deg = 50"),
                (
                    "max_deg = 450",
                    $"max_deg = 450\nmax_speed_deg_s = 30\nmax_accel_deg_s2 = 60\n[attitude]\nsource = \"simulated\"\n[simulation.motion]\nfile = '{turn}'"
                )
            )
            .Single();

        Assert.True(pass is { Unwinds: 0, WorstErrorDeg: < 0.05 }, $"{pass.Unwinds} unwinds, {pass.WorstErrorDeg}");
    }

    [Fact]
    public async Task Simulate_prints_the_true_figures_and_repeats_for_a_seed()
    {
        using var scratch = new Scratch();
        string[] command = ["simulate", Repository.File("config/scenarios/blockage.toml"), "--format", "csv", "--seed"];

        var first = await CliRun.Of([.. command, "4", "--trace", scratch.PathOf("t.csv")]);
        var again = await CliRun.Of([.. command, "4"]);
        var other = await CliRun.Of([.. command, "5"]);

        Assert.Equal(first.Out, again.Out);
        Assert.NotEqual(first.Rows()[0]["rms_error_deg"], other.Rows()[0]["rms_error_deg"]);
        Assert.Equal(1000, File.ReadLines(scratch.PathOf("t.csv")).Count(), 2.0);
    }

    [Fact]
    public async Task A_fit_to_a_real_scan_of_the_Sun_finds_the_main_lobe_and_not_the_louder_false_peak()
    {
        var beam = (
            await CliRun.Of(
                "calibrate",
                "--scan",
                Repository.Shared("data/signal/sun_srt_az_el_scan.rad"),
                "--beamwidth-deg",
                "7",
                "--format",
                "csv"
            )
        )
            .Rows()
            .Single();

        Assert.Equal(5, double.Parse(beam["az_offset_deg"]), 0.7);
        Assert.Equal(2, double.Parse(beam["el_offset_deg"]), 0.7);
    }

    [Fact]
    public async Task A_fit_to_a_made_up_scan_ignores_a_spike_and_refuses_noise()
    {
        using var scratch = new Scratch();
        var random = new Random(1);
        var offsets = Enumerable
            .Range(-30, 61)
            .SelectMany(i => new[] { (Az: i / 3.0, El: 0.0), (Az: 1, El: i / 3.0) })
            .OrderBy(at => at.Az == 1)
            .ToList();
        Task<CliRun> Fit(Func<double, double, double> power) =>
            CliRun.Of(
                "calibrate",
                "--beamwidth-deg",
                "3",
                "--format",
                "csv",
                "--scan",
                scratch.Write(
                    "scan.csv",
                    "az_offset_deg,el_offset_deg,level_db\n"
                        + string.Concat(
                            offsets.Select(at =>
                                $"{at.Az},{at.El},{10 * Math.Log10(1 + power(at.Az, at.El)) + 0.2 * random.NextDouble()}\n"
                            )
                        )
                )
            );

        var beam = (
            await Fit((az, el) => el is > -8 and < -7.2 ? 100 : 10 * Math.Pow(2, -4 * (Math.Pow(az - 1.4, 2) + Math.Pow(el - 0.6, 2)) / 9))
        )
            .Rows()
            .Single();

        Assert.Equal(1.4, double.Parse(beam["az_offset_deg"]), 0.05);
        Assert.Equal(0.6, double.Parse(beam["el_offset_deg"]), 0.05);
        (await Fit((_, _) => 0)).AssertBadInput("shaped like a beam");
    }

    private static Scenario Load(string name, params (string Old, string New)[] edits)
    {
        string path = Repository.File($"config/scenarios/{name}.toml");
        string text = File.ReadAllText(path);
        Assert.All(edits, edit => Assert.Contains(edit.Old, text));
        return Scenario.Read(
            Section.Parse(edits.Aggregate(text, (edited, edit) => edited.Replace(edit.Old, edit.New, StringComparison.Ordinal)), path),
            _ => { }
        );
    }

    private static List<PassScore> Play(string name, int runs = 1, params (string Old, string New)[] edits)
    {
        var played = ScenarioRun.Many(Load(name, edits), 1, runs, _ => { });
        Assert.All(played, run => Assert.Equal((0, Faults.None, true), (run.Simulated.LimitsBroken, run.FaultsSeen, run.Scores.Count > 0)));
        return [.. played.SelectMany(run => run.Scores)];
    }
}
