using Positioner.Controller.Configuration;
using Positioner.Controller.Simulation;
using Positioner.Pointing.Tracking;

namespace Positioner.Controller.Tests.Peaking;

/// <summary>A peaking station in a scenario, built up from the keys that a test cares about.</summary>
/// <param name="Target">The keys of <c>[scenario]</c>.</param>
internal sealed record Flight(string Target)
{
    public const string Place = "latitude_deg = 48.15\nlongitude_deg = 11.58";
    public const double SlotDeg = 19.2;

    /// <summary>The keys of <c>[station]</c>.</summary>
    public string Site { get; init; } = Place;

    public double BeamwidthDeg { get; init; } = 3;

    public double SettleS { get; init; } = 20;

    /// <summary>The keys of <c>[simulation]</c>, and tables after it.</summary>
    public string World { get; init; } = "";

    /// <summary>The keys of <c>[simulation.signal]</c>, parted by semicolons.</summary>
    public string Signal { get; init; } = "";

    /// <summary>Further keys of <c>[peaking]</c>, and tables after it.</summary>
    public string More { get; init; } = "";

    public static Flight Geo(double durationS) => new($"geo_deg = {SlotDeg}\nduration_s = {durationS}");

    public static Flight Leo(double maxElDeg = 55) => new($"[[scenario.pass]]\nmax_el_deg = {maxElDeg}");

    public Scenario Scenario =>
        Scenario.Read(
            Section.Parse(
                $"""
                [station]
                {Site}
                [mount.azimuth]
                min_deg = -90
                max_deg = 450
                [antenna]
                beamwidth_deg = {BeamwidthDeg}
                [signal]
                source = "simulated"
                stale_s = 4
                [peaking]
                enabled = true
                {More}
                [simulation]
                {World}
                [simulation.signal]
                {Signal.Replace(';', '\n')}
                [scenario]
                settle_s = {SettleS}
                {Target}
                """,
                "flight.toml"
            ),
            _ => { }
        );

    /// <summary>The true mean loss for each of some seeds.</summary>
    public IEnumerable<double> LossesDb(int runs) => Play(runs).Select(run => run.Scores[^1].MeanLossDb);

    public IReadOnlyList<ScenarioRun> Play(int runs)
    {
        var played = ScenarioRun.Many(Scenario, 1, runs, _ => { });
        Assert.All(played, run => Assert.Equal(0, run.Simulated.LimitsBroken));
        return played;
    }

    /// <summary>Plays one seed, and keeps the time, the true loss and the snapshot ten times a second.</summary>
    public (ScenarioRun Run, List<(double AtS, double LossDb, Snapshot Snapshot)> Trace) Trace(int seed = 1)
    {
        var run = new ScenarioRun(Scenario, seed, _ => { });
        List<(double, double, Snapshot)> trace = [];
        run.Stepped = truth =>
        {
            if (truth is var (_, lossDb) && run.Ticks % 10 == 0)
            {
                trace.Add((run.Simulated.NowS, lossDb, run.Simulated.Latest));
            }
        };
        return (run.Play(), trace);
    }
}
