using Positioner.Pointing.Geometry;

namespace Positioner.Drivers.Simulation;

/// <summary>The level that a receiver would report: beam shape, range, fading, the noise floor and noise.</summary>
public sealed class SimulatedReceiver
{
    private const double FirstNullBeamwidths = 1.2;
    private const double FirstSideLobeBeamwidths = 1.7;
    private static readonly double[] FadingPeriodsS = [17, 41, 97];
    private readonly SignalTruth _truth;
    private readonly Random _random;
    private readonly double[] _fadingPhases;
    private (double StartS, double RampS, double FromDb, double ToDb) _fade;

    internal SimulatedReceiver(SignalTruth truth, Random random)
    {
        (_truth, _random) = (truth, random);
        _fadingPhases = [.. FadingPeriodsS.Select(_ => Math.Tau * random.NextDouble())];
    }

    /// <summary>Takes the extra loss on the path to a new value, over a ramp. A blockage is a deep, sudden one.</summary>
    public void Fade(double nowS, double lossDb, double rampS) => _fade = (nowS, rampS, FadeDb(nowS), lossDb);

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

    /// <param name="lossDb">Pointing and range loss; infinite with no source.</param>
    internal double LevelDb(double timeS, double lossDb)
    {
        double snrDb = _truth.PeakSnrDb - lossDb - FadeDb(timeS);
        for (int i = 0; i < FadingPeriodsS.Length; i++)
        {
            snrDb +=
                _truth.FadingDb
                * Math.Sqrt(2.0 / FadingPeriodsS.Length)
                * Math.Sin(Math.Tau * timeS / FadingPeriodsS[i] + _fadingPhases[i]);
        }

        return _truth.FloorDb
            + 10 * Math.Log10(1 + Math.Pow(10, snrDb / 10))
            + _truth.NoiseDb * MathNet.Numerics.Distributions.Normal.Sample(_random, 0, 1);
    }

    private double FadeDb(double timeS) =>
        double.Lerp(_fade.FromDb, _fade.ToDb, Math.Clamp((timeS - _fade.StartS) / Math.Max(_fade.RampS, 1e-9), 0, 1));
}
