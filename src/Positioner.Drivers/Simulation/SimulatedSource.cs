namespace Positioner.Drivers.Simulation;

/// <summary>How the wanted signal's power varies at the station, whatever the pointing.</summary>
internal sealed class SimulatedSource
{
    private static readonly double[] FadingPeriodsS = [17, 41, 97];
    private readonly SignalTruth _truth;
    private readonly double[] _fadingPhases;
    private readonly double _habitPhase;
    private (double StartS, double RampS, double FromDb, double ToDb) _fade;

    public SimulatedSource(SignalTruth truth, Random random)
    {
        _truth = truth;
        _fadingPhases = [.. FadingPeriodsS.Select(_ => Math.Tau * random.NextDouble())];
        _habitPhase = random.NextDouble();
    }

    public void Fade(double nowS, double lossDb, double rampS) => _fade = (nowS, rampS, FadeDb(nowS), lossDb);

    /// <summary>Negative infinity while it is silent.</summary>
    public double GainDb(double timeS)
    {
        var habits = _truth.Source;
        double beaconCycleS = habits.BeaconOnS + habits.BeaconOffS;
        bool isPausing = (timeS + _habitPhase * beaconCycleS) % beaconCycleS > habits.BeaconOnS;
        if (timeS < habits.SwitchOnS || isPausing)
        {
            return double.NegativeInfinity;
        }

        double replayedDb = habits.Replay?.GainDb(timeS + _habitPhase * habits.Replay.LengthS) ?? 0;
        return SlowFadingDb(timeS) + TumblingDb(timeS) + replayedDb - FadeDb(timeS);
    }

    private double SlowFadingDb(double timeS)
    {
        double sum = 0;
        for (int i = 0; i < FadingPeriodsS.Length; i++)
        {
            sum += Math.Sin(Math.Tau * timeS / FadingPeriodsS[i] + _fadingPhases[i]);
        }

        return _truth.FadingDb * Math.Sqrt(2.0 / FadingPeriodsS.Length) * sum;
    }

    // A spinning dipole, whose nulls are filled in to the given depth: broad tops and sharp fades.
    private double TumblingDb(double timeS)
    {
        double nullPower = Math.Pow(10, -_truth.Source.TumbleDb / 10);
        double broadside = Math.Cos(Math.PI * (timeS / _truth.Source.TumblePeriodS + _habitPhase));
        return 10 * Math.Log10(double.Lerp(nullPower, 1, broadside * broadside));
    }

    private double FadeDb(double timeS) =>
        double.Lerp(_fade.FromDb, _fade.ToDb, Math.Clamp((timeS - _fade.StartS) / Math.Max(_fade.RampS, 1e-9), 0, 1));
}
