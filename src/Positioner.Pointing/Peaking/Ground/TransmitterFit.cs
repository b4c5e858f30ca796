using Positioner.Pointing.Geometry;
using Positioner.Pointing.Peaking.Levels;

namespace Positioner.Pointing.Peaking.Ground;

/// <summary>
/// Fits one steady source to a survey's bins, by Gauss and Newton's method with heavy-tailed errors. With the beam r beamwidths from
/// it, the power is a floor, plus a peak less a loss of about gain × 12 dB × r².
/// </summary>
internal sealed class TransmitterFit(double beamwidthDeg, BinRing bins)
{
    private const int Right = 0;
    private const int Up = 1;
    private const int Peak = 2;
    private const int Gain = 3;
    private const int Floor = 4;
    private const int Terms = 5;

    // Further off, one antenna's lobe is unlike another's.
    private const double ReachBeamwidths = 0.85;
    private const int LeastSamples = 15;
    private const int Rounds = 3;

    // Each round's step is held back by these, in beamwidths and in dB.
    private const double StepSigma = 0.3;
    private const double PeakStepSigmaDb = 6;
    private const double LongestStep = 0.3;

    private const double GainSigma = 0.2;
    private const double FloorSigmaDb = 1;
    private const double SteadiestDb = 0.05;

    // A source that is keyed, or a side lobe, leaves more over than the receiver's noise, or has another shape.
    private const double MostMisfitRatio = 1.6;
    private const double MisfitAllowanceDb = 0.25;
    private const double LeastGain = 0.6;
    private const double MostGain = 1.7;
    private const double MostSigmaBeamwidths = 0.3;
    private const double WildSigmas = 4;
    private const double MostWildShare = 0.1;
    private const double MostClippedShare = 0.15;

    private readonly RunningFit _fit = new(Terms);
    private readonly double[] _values = new double[Terms];
    private double _expectedFloorDb;
    private double _scaleDb;
    private int _samples;
    private int _wildSamples;

    /// <summary>Where the source is, as the bins have the beam.</summary>
    public BeamOffset At => new BeamOffset(_values[Right], _values[Up]) * beamwidthDeg;

    private double SigmaBeamwidths => Math.Sqrt(_fit.Covariance(Right, Right) + _fit.Covariance(Up, Up));

    public void Begin(BeamOffset at, double peakDb, double floorDb)
    {
        (_values[Right], _values[Up]) = at * (1 / beamwidthDeg);
        _values[Peak] = Decibels.Of(Decibels.ToPower(peakDb) - Decibels.ToPower(floorDb));
        _values[Gain] = 1;
        _values[Floor] = _expectedFloorDb = floorDb;
        _scaleDb = PeakStepSigmaDb;
        _samples = 0;
    }

    /// <param name="delay">One of <see cref="ReceiverDelay"/>'s choices.</param>
    public void Improve(int delay)
    {
        for (int round = 0; round < Rounds; round++)
        {
            double squares = Regress(delay, delay);
            if (_samples < LeastSamples)
            {
                return;
            }

            _scaleDb = Math.Max(SteadiestDb, Math.Sqrt(squares / (_samples - Terms)));
            double share = Math.Min(1, LongestStep / double.Hypot(_fit[Right], _fit[Up]));
            for (int term = 0; term < Terms; term++)
            {
                _values[term] += share * _fit[term];
            }
        }
    }

    /// <summary>The misfit that is left under a delay, once the source is fitted to it.</summary>
    /// <param name="usualDelay">Chooses and weighs the samples, so that all delays are judged on the same.</param>
    public double ChiSquare(int delay, int usualDelay)
    {
        Regress(delay, usualDelay);
        return _fit.SquaredResiduals;
    }

    /// <summary>After <see cref="Improve"/>: the source, or null where the levels are not those of one steady main lobe.</summary>
    /// <param name="binNoiseDb">By the steps from one level to the next.</param>
    public GroundTransmitter? Transmitter(in SkyFrame frame, double binNoiseDb, double levelNoiseDb)
    {
        bool isSteady = _scaleDb < MostMisfitRatio * binNoiseDb + MisfitAllowanceDb && _wildSamples < MostWildShare * _samples;
        bool isMainLobe = _values[Gain] is > LeastGain and < MostGain;

        // A source that saturates the receiver is louder than its fit, and falls faster.
        bool isClipped = bins.ClippedShare() > MostClippedShare;
        if (_samples < LeastSamples || !isSteady || !isMainLobe || isClipped || !(SigmaBeamwidths < MostSigmaBeamwidths))
        {
            return null;
        }

        return new(
            frame.Toward(At),
            Decibels.ToPower(_values[Peak]),
            _values[Gain] * Radio.PointingLossDb(1, beamwidthDeg),
            Decibels.ToPower(_values[Floor]),
            SigmaBeamwidths * beamwidthDeg,
            levelNoiseDb
        );
    }

    // Solves for the step in each term, and returns the weighted squares of the residuals before it.
    private double Regress(int delay, int usualDelay)
    {
        _fit.Begin(Terms);
        _fit.AddPrior(Right, 0, StepSigma);
        _fit.AddPrior(Up, 0, StepSigma);
        _fit.AddPrior(Peak, 0, PeakStepSigmaDb);
        _fit.AddPrior(Gain, 1 - _values[Gain], GainSigma);
        _fit.AddPrior(Floor, _expectedFloorDb - _values[Floor], FloorSigmaDb);
        (_samples, _wildSamples) = (0, 0);
        double squares = 0;
        Span<double> slopes = stackalloc double[Terms];
        for (int i = 0; i < bins.Count; i++)
        {
            var chosenBy = (bins.Beam(i, usualDelay) - At) * (1 / beamwidthDeg);
            if (chosenBy.LengthDeg < ReachBeamwidths)
            {
                double weight = Robust.Weight((bins[i].LevelDb - Foresee(chosenBy, slopes)) / _scaleDb);
                double residualDb = bins[i].LevelDb - Foresee((bins.Beam(i, delay) - At) * (1 / beamwidthDeg), slopes);
                _fit.Add(slopes, residualDb, weight / (_scaleDb * _scaleDb));
                squares += weight * residualDb * residualDb;
                _samples++;
                _wildSamples += Math.Abs(residualDb) > WildSigmas * _scaleDb ? 1 : 0;
            }
        }

        _fit.Solve();
        return squares;
    }

    // The level at an offset in beamwidths, and how it changes with each term.
    private double Foresee(BeamOffset offset, Span<double> slopes)
    {
        double lossDb = Radio.LossAtOneBeamwidthDb * offset.Dot(offset);
        double source = Decibels.ToPower(_values[Peak] - GroundTransmitter.LossDb(_values[Gain] * lossDb));
        double power = source + Decibels.ToPower(_values[Floor]);
        double share = source / power;
        (slopes[Right], slopes[Up]) = offset * (2 * Radio.LossAtOneBeamwidthDb * _values[Gain] * share);
        slopes[Peak] = share;
        slopes[Gain] = -lossDb * share;
        slopes[Floor] = 1 - share;
        return Decibels.Of(power);
    }
}
