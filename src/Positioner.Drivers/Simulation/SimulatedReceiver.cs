using MathNet.Numerics.Distributions;
using Positioner.Pointing.Geometry;

namespace Positioner.Drivers.Simulation;

/// <summary>The level that a receiver would report: beam shape, range, fading, the noise floor, noise and its own habits.</summary>
public sealed class SimulatedReceiver
{
    private const double FirstNullBeamwidths = 1.2;
    private const double FirstSideLobeBeamwidths = 1.7;

    // A demodulator needs a moment of good signal before it says so.
    private const double LockAfterS = 0.5;
    private readonly SignalTruth _truth;
    private readonly Random _random;
    private readonly SimulatedSource _source;
    private readonly Queue<(double TimeS, double Power)> _averaged = new(1024);
    private double _unlockedAtS;

    internal SimulatedReceiver(SignalTruth truth, Random random)
    {
        _truth = truth;
        _random = random;
        _source = new(truth, random);
    }

    internal bool? IsLocked { get; private set; }

    /// <summary>Takes the extra loss on the path to a new value, over a ramp. A blockage is a deep, sudden one.</summary>
    public void Fade(double nowS, double lossDb, double rampS) => _source.Fade(nowS, lossDb, rampS);

    /// <summary>The loss at an angle off the axis: a Gaussian main lobe, then rings of side lobes.</summary>
    public double LossDb(double errorDeg)
    {
        double x = errorDeg / _truth.BeamwidthDeg;
        if (x < FirstNullBeamwidths)
        {
            return Radio.PointingLossDb(x, 1) - 20 * Math.Log10(1 - Math.Pow(x / FirstNullBeamwidths, 8));
        }

        double ripple = Math.Max(0.01, Math.Abs(Math.Sin(Math.PI * (x - FirstNullBeamwidths))));
        return -_truth.SideLobeDb + 30 * Math.Log10(Math.Max(1, x / FirstSideLobeBeamwidths)) - 20 * Math.Log10(ripple);
    }

    /// <summary>The wanted signal's power over that of the noise floor.</summary>
    /// <param name="lossDb">Pointing and range loss; infinite with no source.</param>
    internal double WantedPower(double timeS, double lossDb) => Power(_truth.PeakSnrDb - lossDb + _source.GainDb(timeS));

    internal double OtherPower(OtherSource other, double errorDeg) => Power(_truth.PeakSnrDb + other.LouderDb - LossDb(errorDeg));

    /// <summary>Takes in the powers of one moment, each over that of the noise floor.</summary>
    internal void Listen(double timeS, double wanted, double others)
    {
        while (_averaged.TryPeek(out var oldest) && oldest.TimeS <= timeS - _truth.Receiver.AverageS)
        {
            _averaged.Dequeue();
        }

        _averaged.Enqueue((timeS, wanted + others));
        if (_truth.Receiver.LockSnrDb is { } neededDb)
        {
            _unlockedAtS = wanted / (1 + others) < Power(neededDb) ? timeS : _unlockedAtS;
            IsLocked = timeS - _unlockedAtS >= LockAfterS;
        }
    }

    /// <summary>The level for what it has taken in.</summary>
    internal double LevelDb()
    {
        double sum = 0;
        foreach (var (_, power) in _averaged)
        {
            sum += power;
        }

        return LevelDb(sum / _averaged.Count);
    }

    internal double LevelDb(double power)
    {
        var habits = _truth.Receiver;
        double snrDb = 10 * Math.Log10(1 + power) + _truth.NoiseDb * Normal.Sample(_random, 0, 1);
        if (habits.SpikeShare > 0 && _random.NextDouble() < habits.SpikeShare)
        {
            snrDb += habits.SpikeDb * double.Lerp(0.5, 1, _random.NextDouble());
        }

        snrDb = Math.Max(snrDb, habits.ClampSnrDb ?? double.NegativeInfinity);
        snrDb = Math.Min(snrDb, habits.SaturationSnrDb ?? double.PositiveInfinity);
        double levelDb = _truth.FloorDb + snrDb;
        return habits.StepDb > 0 ? Math.Round(levelDb / habits.StepDb) * habits.StepDb : levelDb;
    }

    private static double Power(double db) => Math.Pow(10, db / 10);
}
