using Positioner.Pointing.Geometry;

namespace Positioner.Pointing.Peaking;

/// <summary>
/// Flies a five-petal rose and fits a paraboloid to the levels in dB. A main lobe falls away about as its
/// beamwidth says in every direction. A side lobe is a ridge, and noise is flat. The fit is made for several
/// receiver delays, and the best one is believed.
/// </summary>
internal sealed class LobeProbe(double beamwidthDeg, BeamHistory history)
{
    private const int Petals = 5;
    private const int MostRounds = 4;
    private const double MostElongation = 2.2;
    private const double FarthestPeakDb = 5;

    // Over a round as long as this, fading is no longer a slow trend, and must be averaged out.
    private const double FadingS = 12;
    private const int Level = 0,
        X = 1,
        Y = 2,
        XX = 3,
        XY = 4,
        YY = 5;
    private static readonly double[] DelaysS = [0, 0.05, 0.11, 0.18, 0.26, 0.36, 0.48, 0.64];
    private readonly RunningFit[] _fits = [.. DelaysS.Select(_ => new RunningFit(8))];
    private readonly double _amplitudeDeg = 0.3 * beamwidthDeg;
    private readonly double _usualCurvature = Radio.PointingLossDb(1, beamwidthDeg);
    private int _best;
    private BeamOffset _centre;
    private double _begunS;
    private double _startS;
    private double _swingRadS;
    private int _rounds;
    private double _roughness;
    private (double Last, double BeforeLast) _levels;

    public enum Verdict
    {
        Undecided,
        MainLobe,

        /// <summary>Curved as a main lobe is, but far from its peak or a little lopsided.</summary>
        Flank,
        NotMainLobe,
    }

    public BeamOffset Peak { get; private set; }

    public double PeakVarianceDeg2 { get; private set; }

    public double PeakLevelDb { get; private set; }

    /// <summary>The lobe's measured fall, in dB a square degree.</summary>
    public double Curvature { get; private set; }

    /// <summary>Where the strongest level was heard.</summary>
    public (BeamOffset At, double LevelDb) Loudest { get; private set; }

    /// <summary>How much later than configured the levels seem to come.</summary>
    public double DelayS => DelaysS[_best];

    private RunningFit Fit => _fits[_best];

    private double RoundS => Petals * Math.PI / _swingRadS;

    public void Begin(double nowS, BeamOffset centre, Agility agility)
    {
        (_centre, _begunS, _startS, _rounds, _roughness) = (centre, nowS, double.PositiveInfinity, 1, 0);
        _swingRadS = agility.SwingRadS(_amplitudeDeg, 2.6);
        Loudest = (centre, double.NegativeInfinity);
        Array.ForEach(_fits, fit => fit.Clear());
    }

    public BeamOffset Scan(double timeS)
    {
        double phase = Math.Max(0, timeS - _startS) * _swingRadS;
        return _centre + BeamOffset.Polar(_amplitudeDeg * Math.Sin(phase), phase / Petals);
    }

    public void Add(in BeamSample beam, double levelDb)
    {
        // The rose starts once the beam has reached its centre, or has had long enough to.
        if (double.IsInfinity(_startS) && ((beam.Offset - _centre).LengthDeg < _amplitudeDeg || beam.AtS > _begunS + 3 * RoundS))
        {
            _startS = beam.AtS;
        }

        if (beam.AtS >= _startS)
        {
            double t = (beam.AtS - _startS) / RoundS - 0.5,
                bend = levelDb - 2 * _levels.Last + _levels.BeforeLast;
            _roughness += Fit.Count < 2 ? 0 : bend * bend / 6;
            _levels = (levelDb, _levels.Last);
            for (int i = 0; i < DelaysS.Length; i++)
            {
                var (x, y) = (history.TryFind(beam.AtS - DelaysS[i], out var then) ? then : beam).Offset - _centre;
                _fits[i].Add([1, x, y, x * x, x * y, y * y, t, t * t, levelDb]);
            }

            Loudest = levelDb > Loudest.LevelDb ? (beam.Offset, levelDb) : Loudest;
        }
    }

    public Verdict Judge(double nowS)
    {
        if (nowS < _startS + _rounds * RoundS)
        {
            return Verdict.Undecided;
        }

        if (!SolveBest())
        {
            return Verdict.NotMainLobe;
        }

        double doubt = Math.Sqrt(Fit.ResidualVariance * Math.Max(Fit.Leverage(XX), Fit.Leverage(YY)));
        bool onlyNoisy = Fit.ResidualVariance < 2 * _roughness / (Fit.Count - 2);
        bool mayBeLobe = -(Fit[XX] + Fit[YY]) / 2 / _usualCurvature is > 0.3 and < 2;
        if (doubt > 0.17 * _usualCurvature && (onlyNoisy || (mayBeLobe && RoundS > FadingS)) && _rounds < MostRounds)
        {
            _rounds++;
            return Verdict.Undecided;
        }

        return JudgeShape(doubt);
    }

    private bool SolveBest()
    {
        double leastVariance = double.PositiveInfinity;
        for (int i = 0; i < _fits.Length; i++)
        {
            if (_fits[i].Solve() && _fits[i].ResidualVariance < leastVariance)
            {
                (_best, leastVariance) = (i, _fits[i].ResidualVariance);
            }
        }

        return double.IsFinite(leastVariance);
    }

    private Verdict JudgeShape(double doubt)
    {
        double a = -Fit[XX],
            b = -Fit[XY] / 2,
            c = -Fit[YY];
        double mean = (a + c) / 2,
            spread = Math.Sqrt((a - c) * (a - c) / 4 + b * b),
            determinant = a * c - b * b;
        var toPeak = new BeamOffset(c * Fit[X] - b * Fit[Y], a * Fit[Y] - b * Fit[X]) * (0.5 / determinant);

        Curvature = mean;
        Peak = _centre + toPeak;
        PeakLevelDb = Fit[Level] + (Fit[X] * toPeak.RightDeg + Fit[Y] * toPeak.UpDeg) / 2;

        // A far peak is reached by extrapolating a shape that is only roughly a paraboloid.
        double reach = toPeak.LengthDeg * Math.Max(0.15, doubt / mean);
        PeakVarianceDeg2 =
            Fit.ResidualVariance * Math.Max(Fit.Leverage(X), Fit.Leverage(Y)) / (4 * mean * mean)
            + reach * reach
            + 2e-4 * beamwidthDeg * beamwidthDeg;
        double flattest = mean - spread,
            steepest = mean + spread;
        return !(flattest > Math.Max(0.2 * _usualCurvature, 2 * doubt) && steepest < 4 * _usualCurvature) ? Verdict.NotMainLobe
            : flattest > Math.Max(0.3 * _usualCurvature, 3 * doubt)
            && steepest < MostElongation * flattest
            && mean * toPeak.LengthDeg * toPeak.LengthDeg < FarthestPeakDb
                ? Verdict.MainLobe
            : Verdict.Flank;
    }
}
