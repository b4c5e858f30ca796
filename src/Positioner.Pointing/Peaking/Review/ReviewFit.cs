using Positioner.Pointing.Peaking.Belief;
using Positioner.Pointing.Peaking.Levels;

namespace Positioner.Pointing.Peaking.Review;

/// <summary>Fits the peak and a tumble's harmonics to <see cref="ReviewSamples"/>, under one <see cref="FadingModel"/> at a time.</summary>
internal sealed class ReviewFit(ReviewSamples samples)
{
    private const int Right = 0;
    private const int Up = 1;
    private const int PeakTerms = 2;
    private const int Harmonics = 4;
    private const int MostTerms = PeakTerms + 2 * Harmonics;
    private const int Capacity = ReviewSamples.Capacity;

    // In beamwidths: for all the samples, and so wide for a few that it only keeps the equations solvable.
    private const double PeakSigma = 0.3;
    private const double VaguePeakSigma = 5;

    // A spinning dipole's fades of 10 dB have about these harmonics.
    private const double FirstHarmonicDb = 3.5;
    private const double HarmonicDecay = 0.4;

    private const double SteadiestDb = 0.03;
    private const double SigmasInMeanSize = 1.2533;
    private const int RobustRounds = 3;

    // The weights of a heavy-tailed fit overstate what it knows, and a model that was chosen on few samples flatters them.
    private const double RobustDoubt = 1.45;
    private const double ModelDoubtSamples = 10;

    // A few samples' own scatter counts against this many samples' worth of the usual.
    private const double UsualNoiseWeight = 6;

    private readonly RunningFit _fit = new(MostTerms);
    private readonly RunningFit _partFit = new(PeakTerms);
    private readonly double[] _harmonics = new double[2 * Harmonics * Capacity];
    private readonly double[] _columns = new double[MostTerms * Capacity];
    private readonly double[] _levelsDb = new double[Capacity];
    private readonly double[] _residualsDb = new double[Capacity];
    private readonly double[] _weights = new double[Capacity];
    private double _harmonicsHz;
    private int _terms;
    private double _scaleDb;

    /// <summary>Set up for the last model tried.</summary>
    public FadingFilter Filter { get; } = new(Capacity);

    /// <summary>What the last model tried leaves over, whitened.</summary>
    public ReadOnlySpan<double> ResidualsDb => _residualsDb.AsSpan(0, samples.Count);

    /// <summary>By the last model tried: how far the peak is from the believed one, as a chi-square.</summary>
    public double PeakChiSquare { get; private set; }

    /// <summary>After the samples have been taken.</summary>
    public void Begin()
    {
        Filter.SetTimes(samples.TimesS);
        _harmonicsHz = 0;
    }

    /// <summary>Minus the log evidence for a model, with Laplace's errors of the likeliest size.</summary>
    public double Try(FadingModel model)
    {
        Whiten(model);
        double firstScaleDb = MeanSizeDb(_levelsDb) * SigmasInMeanSize;
        _weights.AsSpan().Fill(1 / (firstScaleDb * firstScaleDb));
        Regress();
        _scaleDb = MeanSizeDb(_residualsDb) * SigmasInMeanSize;

        var spread = new Symmetric2(_fit.Covariance(Right, Right), _fit.Covariance(Right, Up), _fit.Covariance(Up, Up));
        PeakChiSquare = spread.ChiSquare(new(_fit[Right], _fit[Up])) * Math.Pow(firstScaleDb / _scaleDb, 2);

        // Each term pays for how far the samples have narrowed it down (Occam's factor).
        double cost = Filter.LogSpread + (samples.Count - 1) * Math.Log(_scaleDb);
        for (int term = 0; term < _terms; term++)
        {
            double variance = _fit.Covariance(term, term) * Math.Pow(_scaleDb / firstScaleDb, 2);
            cost += Math.Log(PriorSigma(term) * PriorSigma(term) / variance) / 2;
        }

        return cost;
    }

    /// <summary>Fits a model with heavy-tailed errors, ready for <see cref="Sight"/>.</summary>
    public void Settle(FadingModel model)
    {
        Try(model);
        for (int round = 0; round < RobustRounds; round++)
        {
            double squares = 0;
            for (int t = 0; t < samples.Count; t++)
            {
                squares += Robust.Weight(_residualsDb[t] / _scaleDb) * _residualsDb[t] * _residualsDb[t];
            }

            _scaleDb = Math.Max(SteadiestDb, Math.Sqrt(squares / (samples.Count - 1 - _terms)));
            for (int t = 0; t < samples.Count; t++)
            {
                _weights[t] = Robust.Weight(_residualsDb[t] / _scaleDb) / (_scaleDb * _scaleDb);
            }

            Regress();
        }
    }

    /// <summary>Where a run of the samples puts the peak, in beamwidths from the believed one.</summary>
    public (BeamOffset Error, Symmetric2 Noise) Sight(int first, int end)
    {
        _partFit.Begin(PeakTerms);
        _partFit.AddPrior(Right, 0, VaguePeakSigma);
        _partFit.AddPrior(Up, 0, VaguePeakSigma);
        for (int t = first; t < end; t++)
        {
            var (right, up) = (Column(Right)[t], Column(Up)[t]);
            _partFit.Add([right, up], _residualsDb[t] + right * _fit[Right] + up * _fit[Up], _weights[t]);
        }

        _partFit.Solve();

        // A stretch that is rougher than the rest tells less.
        double roughness = (UsualNoiseWeight + _partFit.SquaredResiduals) / (UsualNoiseWeight + end - first - PeakTerms);
        double doubt = Math.Max(1, roughness) * (RobustDoubt + ModelDoubtSamples / (samples.Count - _terms));
        var noise = new Symmetric2(_partFit.Covariance(Right, Right), _partFit.Covariance(Right, Up), _partFit.Covariance(Up, Up));
        return (new(_partFit[Right], _partFit[Up]), noise * doubt);
    }

    /// <summary>After <see cref="Settle"/>: the variance of one second's mean, for noise like that at a period.</summary>
    public double NoiseDensity(double periodS)
    {
        Span<double> sines = stackalloc double[samples.Count];
        Span<double> cosines = stackalloc double[samples.Count];
        Filter.WhitenWave(samples.TimesS, 1 / Math.Max(periodS, 2 * samples.BinS), sines, cosines);
        double information = 0;
        for (int t = 0; t < samples.Count; t++)
        {
            information += _weights[t] * (sines[t] * sines[t] + cosines[t] * cosines[t]);
        }

        return samples.SpanS / information;
    }

    private static double PriorSigma(int term) =>
        term < PeakTerms ? PeakSigma : FirstHarmonicDb * Math.Pow(HarmonicDecay, (term - PeakTerms) / 2);

    private Span<double> Column(int term) => _columns.AsSpan(term * Capacity, samples.Count);

    private double MeanSizeDb(ReadOnlySpan<double> valuesDb)
    {
        double sumDb = 0;
        foreach (double valueDb in valuesDb[..samples.Count])
        {
            sumDb += Math.Abs(valueDb);
        }

        return Math.Max(SteadiestDb, sumDb / (samples.Count - 1));
    }

    private void Whiten(FadingModel model)
    {
        _terms = model.Tumbles ? MostTerms : PeakTerms;
        if (model.Tumbles && model.TumbleHz != _harmonicsHz)
        {
            SetHarmonics(model.TumbleHz);
        }

        Filter.SetRoughness(model.SlopeVariance, model.FlutterVariance);
        Filter.Whiten(samples.LevelsDb, _levelsDb);
        Filter.Whiten(samples.Right, Column(Right));
        Filter.Whiten(samples.Up, Column(Up));
        for (int term = PeakTerms; term < _terms; term++)
        {
            Filter.Whiten(_harmonics.AsSpan((term - PeakTerms) * Capacity), Column(term));
        }
    }

    private void SetHarmonics(double tumbleHz)
    {
        _harmonicsHz = tumbleHz;
        for (int t = 0; t < samples.Count; t++)
        {
            var turn = System.Numerics.Complex.FromPolarCoordinates(1, Math.Tau * tumbleHz * (samples.TimesS[t] - samples.TimesS[0]));
            var phase = turn;
            for (int harmonic = 0; harmonic < Harmonics; harmonic++)
            {
                _harmonics[2 * harmonic * Capacity + t] = phase.Real;
                _harmonics[(2 * harmonic + 1) * Capacity + t] = phase.Imaginary;
                phase *= turn;
            }
        }
    }

    private void Regress()
    {
        _fit.Begin(_terms);
        for (int term = 0; term < _terms; term++)
        {
            _fit.AddPrior(term, 0, PriorSigma(term));
        }

        Span<double> terms = stackalloc double[_terms];
        for (int t = 0; t < samples.Count; t++)
        {
            _fit.Add(Row(t, terms), _levelsDb[t], _weights[t]);
        }

        _fit.Solve();
        for (int t = 0; t < samples.Count; t++)
        {
            _residualsDb[t] = _levelsDb[t] - _fit.Predict(Row(t, terms));
        }
    }

    private Span<double> Row(int sample, Span<double> terms)
    {
        for (int term = 0; term < terms.Length; term++)
        {
            terms[term] = _columns[term * Capacity + sample];
        }

        return terms;
    }
}
