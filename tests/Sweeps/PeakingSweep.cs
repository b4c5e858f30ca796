using Positioner.Controller.Simulation;

namespace Positioner.TestSupport;

/// <summary>A station's true mean loss in dB, less what the same mount loses when aligned with peaking off, as in a keyhole.</summary>
/// <param name="OutDb">From <see cref="RoughStation.OutBeamwidths"/> out, after <see cref="RoughStation.SettleS"/>.</param>
internal readonly record struct SweepLoss(double AlignedDb, double OutDb);

/// <summary>Flies a random station, aligned and not, and scores it against the simulator's truth.</summary>
internal sealed class PeakingSweep
{
    // A satellite that switches on while the beam is searching is allowed this long to be caught.
    private const double CatchS = 10;
    private const double NegligibleDb = 0.001;
    private readonly double _ownAlignedDb;
    private readonly double _ownSettledDb;

    public PeakingSweep(RoughStation station)
    {
        Station = station;
        _ownAlignedDb = MeanLossDb(isAligned: true, method: null, AlignedSettleS);
        _ownSettledDb = _ownAlignedDb < NegligibleDb ? _ownAlignedDb : MeanLossDb(isAligned: true, method: null, OutSettleS);
    }

    public RoughStation Station { get; }

    private double AlignedSettleS => Station.SilentS > 0 ? Station.SilentS + CatchS : 0;

    private double OutSettleS => Station.SilentS + RoughStation.SettleS;

    /// <param name="method">Null for no peaking.</param>
    public SweepLoss Fly(string? method) =>
        new(
            method is null ? 0 : MeanLossDb(isAligned: true, method, AlignedSettleS) - _ownAlignedDb,
            MeanLossDb(isAligned: false, method, OutSettleS) - _ownSettledDb
        );

    /// <summary>Peaking's loss on a mount that is out, with the time to settle counted from when the satellite is no longer hidden.</summary>
    public double OutOnceHeardDb()
    {
        double settleS = Math.Max(Station.SilentS, Station.HiddenS) + RoughStation.SettleS;
        return MeanLossDb(isAligned: false, "gradient", settleS) - MeanLossDb(isAligned: true, method: null, settleS);
    }

    private double MeanLossDb(bool isAligned, string? method, double settleS)
    {
        var scenario = Station.Scenario(isAligned, method, settleS);
        var run = new ScenarioRun(scenario, Station.Seed, _ => { }).Play();
        return run.Simulated.LimitsBroken == 0
            ? run.Scores[0].MeanLossDb
            : throw new InvalidOperationException($"A limit was broken: {Station}");
    }
}
