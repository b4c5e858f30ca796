using Positioner.Pointing.Peaking.Belief;
using static Positioner.Pointing.Peaking.Levels.LobeSamples;

namespace Positioner.Pointing.Peaking.Levels;

/// <summary>Where some levels put the peak, against the beam's centre.</summary>
/// <param name="Target">The target in the middle of those levels.</param>
internal readonly record struct PeakSighting(BeamOffset Error, Symmetric2 Noise, TargetGeometry Target)
{
    /// <summary>The same slope, on a lobe that curves this many times as much.</summary>
    public PeakSighting OnLobeOf(double gain) => this with { Error = Error * (1 / gain), Noise = Noise * (1 / (gain * gain)) };
}

/// <summary>
/// Fits a lobe to a window of levels, with heavy-tailed errors and the fading taken out. The whole window gives the fading, the
/// noise, the receiver's delay and the lobe's shape. The newest bins alone give a sighting of the peak, so that none counts twice.
/// </summary>
internal sealed class LobeFit
{
    private const int LeastSamples = 10;
    private const int LeastNewSamples = 5;
    private const int SightingRounds = 3;
    private const double LeastPowerGain = 1e-6;

    // With the fading taken out, the levels' mean is within this much of their noise from zero.
    private const double ConstantSigmas = 0.3;

    // Priors so wide that they only keep the equations solvable.
    private const double SlopeSigma = 5;
    private const double ShapeSigma = 10;

    // A wrong delay must not be made up for by a shape that no lobe has.
    private const double PlausibleShapeSigma = 1.5;

    // One that is a quarter period out turns a main lobe into a hollow. So any other shape must fit better than that by this much.
    private const double OtherShapeChiSquare = 4;

    // The lobe's curvature against the configured one: the beam may be 25% wider or narrower, and a weak signal flattens it.
    private const double GainSigma = 0.4;
    private const double LeastGain = 0.6;
    private const double MostGain = 2;

    // Sightings also scatter because the lobe is not a main one, which must not hide just that.
    private const double MostShapeOptimism = 2;

    // Weighing the delays is most of the work, so once under way it is done only now and then.
    private const int FitsBetweenDelayChecks = 6;

    private readonly LobeSamples _samples;
    private readonly FitErrors _errors;
    private readonly double _beamwidthDeg;
    private readonly RunningFit _fit = new(Terms);
    private readonly SlowFading _slow = new();
    private readonly QuickFading _quick = new();
    private long _delayCheckedAt;
    private int _fits;
    private double _signalShare = 1;

    public LobeFit(double beamwidthDeg, ReceiverDelay delay)
    {
        Delay = delay;
        _beamwidthDeg = beamwidthDeg;
        _samples = new(beamwidthDeg);
        _errors = new(_samples);
    }

    public ReceiverDelay Delay { get; }

    public LobeShape Shape { get; private set; } = LobeShape.Unknown;

    public double NoiseDb => _errors.NoiseDb;

    /// <summary>The lobe's curvature against the configured one, as well as it is known.</summary>
    public double Gain { get; private set; } = 1;

    /// <summary>The mean number of bins in a row, where the signal pauses; infinite where it does not.</summary>
    public double BurstBins => _samples.Chosen.Bursts > 2 ? (double)_samples.Count / _samples.Chosen.Bursts : double.PositiveInfinity;

    /// <summary>How the slow fading's slope wanders, in dB² per s³.</summary>
    public double Wander => _slow.Wander * NoiseDb * NoiseDb;

    public bool IsBaffled => _errors.IsBaffled;

    public bool HasFitted => _fits > 0;

    /// <summary>Takes a guess at the noise, until the first fit.</summary>
    public void Presume(double noiseDb) => _errors.Presume(noiseDb);

    /// <summary>The variance of one second's mean, for noise like that at a period.</summary>
    public double NoiseDensity(double periodS, double binS) =>
        NoiseDb * NoiseDb * binS / Math.Max(LeastPowerGain, PowerGain(periodS, binS));

    /// <summary>The variance of one bin, for noise and quick fading like that at a period.</summary>
    public double QuickVarianceDb2(double periodS, double binS) =>
        NoiseDb * NoiseDb / Math.Max(LeastPowerGain, _quick.PowerGain(Math.Max(2, periodS / binS)));

    /// <summary>The share of a swing's power that is left once the fading has been taken out.</summary>
    public double PowerGain(double periodS, double binS)
    {
        periodS = Math.Max(periodS, 2 * binS);
        return _slow.PowerGain(periodS, binS) * _quick.PowerGain(periodS / binS);
    }

    public void Reset()
    {
        _slow.Reset();
        _quick.Reset();
        Shape = LobeShape.Unknown;
        _errors.Reset();
        Gain = 1;
        _fits = 0;
    }

    /// <summary>Takes the heard bins of a window. False while there are too few.</summary>
    public bool Take(LevelWindow window, Hearing hearing, BeamOffset centre)
    {
        _samples.Choose(window, hearing, centre, Delay.Choice);
        if (_samples.Count <= LeastSamples)
        {
            return false;
        }

        if (_samples.Count < _quick.Lags + LeastSamples)
        {
            _quick.Reset();
        }

        _slow.Prepare(_samples.Chosen.TimesS);

        _errors.AllowFor(window.Texture.HiddenDb);
        _samples.Fill(window, centre, Delay.Choice);
        _samples.Whiten(_slow, _quick);
        return true;
    }

    /// <summary>Learns the fading, the noise, the delay and the shape from all the bins taken.</summary>
    /// <param name="optimism">By how much fits have been seen to understate their variance.</param>
    public void Refit(LevelWindow window, BeamOffset centre, double levelIntervalS, double optimism)
    {
        _errors.CentreOnMedian(0);
        _errors.Reweigh(_quick.Lags);
        RegressRobustly();
        _fits++;
        bool isEarly = _fits is > 1 and < FitsBetweenDelayChecks;
        if (isEarly || (Shape.Responds && !Delay.IsKnown) || _fits % FitsBetweenDelayChecks == 0)
        {
            CheckDelay(window, centre, levelIntervalS, optimism);
        }

        RefitFading(window, levelIntervalS);
        RegressRobustly();
        Regress(ShapeSigma);
        Describe(optimism);
    }

    /// <summary>
    /// The peak of the configured lobe by the bins from one on, or null where too few of them were heard. Call it before <see cref="Refit"/>: a model
    /// that had seen these bins would find in them what it was looking for.
    /// </summary>
    /// <param name="signalShare">How much of the level is signal and not noise. The slope is flattened by as much.</param>
    public PeakSighting? Sight(LevelWindow window, int firstBin, double signalShare)
    {
        int first = 0;
        while (first < _samples.Count && _samples.Chosen.Bin(first) < firstBin)
        {
            first++;
        }

        if (_samples.Count - first < LeastNewSamples)
        {
            return null;
        }

        _signalShare = signalShare;

        double noiseDb = _errors.WeighNewest(first);
        for (int round = 0; round < SightingRounds; round++)
        {
            RegressNewest(first);
            _errors.TakeResiduals(_fit, first, RoundTerms);
            noiseDb = _errors.ReweighNewest(first, noiseDb);
        }

        RegressNewest(first);
        double scaleDeg = _beamwidthDeg / signalShare;
        double doubt = _errors.Humility * _errors.Disturbance(first, _fit[Constant]);
        var noise = new Symmetric2(_fit.Covariance(Right, Right), _fit.Covariance(Right, Up), _fit.Covariance(Up, Up));
        var middle = window[_samples.Chosen.Bin((first + _samples.Count) / 2)];
        return new(SlopeOf(_fit) * scaleDeg, noise * (scaleDeg * scaleDeg * doubt), middle.Target);
    }

    /// <summary>After <see cref="Refit"/>, on a main lobe: its peak by the whole window.</summary>
    public PeakSighting Summit(LevelWindow window)
    {
        var error = CurvatureOf(_fit).Inverse().Times(SlopeOf(_fit));
        double variance = Math.Pow(Shape.SlopeSigma, 2) + error.Dot(error) * Math.Pow(Shape.MeanSigma, 2);
        var noise = Symmetric2.Round(variance * Math.Pow(_beamwidthDeg / Shape.Mean, 2));
        return new(error * _beamwidthDeg, noise, window[_samples.Chosen.Bin(_samples.Count / 2)].Target);
    }

    private void RegressRobustly()
    {
        Regress(ShapeSigma);
        _errors.TakeResiduals(_fit, 0, Terms);
        _errors.Reweigh(_quick.Lags);
    }

    private void Regress(double shapeSigma)
    {
        BeginFit(Terms, shapeSigma);
        AddSamples(0, Terms);
    }

    private void RegressNewest(int first)
    {
        BeginFit(RoundTerms, GainSigma);
        AddSamples(first, RoundTerms);
    }

    private void BeginFit(int termCount, double shapeSigma)
    {
        _fit.Begin(termCount);
        _fit.AddPrior(Constant, 0, ConstantSigmas * NoiseDb);
        _fit.AddPrior(Right, 0, SlopeSigma);
        _fit.AddPrior(Up, 0, SlopeSigma);
        _fit.AddPrior(Curvature, Gain * _signalShare, shapeSigma);
        for (int term = RoundTerms; term < termCount; term++)
        {
            _fit.AddPrior(term, 0, shapeSigma);
        }
    }

    private void AddSamples(int first, int termCount)
    {
        Span<double> terms = stackalloc double[termCount];
        for (int t = first; t < _samples.Count; t++)
        {
            _fit.Add(terms, _samples.White(t, terms), _errors.Weights[t]);
        }

        _fit.Solve();
    }

    private void CheckDelay(LevelWindow window, BeamOffset centre, double levelIntervalS, double optimism)
    {
        double doubt = _errors.Humility * Math.Min(optimism, MostShapeOptimism);
        Span<double> chiSquares = stackalloc double[ReceiverDelay.Count];
        for (int delay = 0; delay < ReceiverDelay.Count; delay++)
        {
            _samples.Fill(window, centre, delay);
            _samples.Whiten(_slow, _quick);
            chiSquares[delay] = Math.Min(Misfit(GainSigma) / doubt, Misfit(PlausibleShapeSigma) / doubt + OtherShapeChiSquare);
        }

        _fit.Begin(1);
        AddSamples(0, 1);
        double withoutPointing = _fit.SquaredResiduals / doubt;

        double newShare = Math.Min(1, (double)(window.Total - _delayCheckedAt) / LevelWindow.Capacity);
        Delay.Weigh(chiSquares, withoutPointing, newShare, levelIntervalS);
        _delayCheckedAt = window.Total;
        _samples.Fill(window, centre, Delay.Choice);
        _samples.Whiten(_slow, _quick);
        RegressRobustly();
    }

    private double Misfit(double shapeSigma)
    {
        Regress(shapeSigma);
        return _fit.SquaredResiduals;
    }

    private void RefitFading(LevelWindow window, double levelIntervalS)
    {
        Span<double> terms = stackalloc double[Terms];
        Span<double> unexplainedDb = stackalloc double[_samples.Count];
        for (int t = 0; t < _samples.Count; t++)
        {
            unexplainedDb[t] = _samples.Raw(t, terms) - _fit.Predict(terms);
        }

        _slow.Fit(_samples.Chosen.TimesS, unexplainedDb);
        _slow.Remove(unexplainedDb, unexplainedDb);
        _samples.Whiten(_slow, _quick);
        RegressRobustly();
        _errors.JudgeYouth(unexplainedDb, window.BinS, window.Texture.NoiseDb * Math.Sqrt(levelIntervalS / window.BinS));
        _quick.Fit(unexplainedDb, _errors.Weights, _samples.Chosen.BurstEnds);
        _samples.Whiten(_slow, _quick);
    }

    private void Describe(double optimism)
    {
        if (_samples.Count < FitErrors.SamplesForShape)
        {
            Shape = LobeShape.Unknown;
            return;
        }

        double humility = Math.Sqrt(_errors.Humility);
        double doubt = Math.Min(optimism * humility, Math.Max(MostShapeOptimism, humility));
        Shape = new(
            _fit[Curvature],
            Sigma(Curvature, Curvature),
            double.Hypot(_fit[Upright], _fit[Diagonal]),
            Sigma(Upright, Diagonal),
            double.Hypot(_fit[Right], _fit[Up]),
            Sigma(Right, Up)
        )
        {
            SteepestRad = Math.Atan2(_fit[Diagonal], _fit[Upright]) / 2,
            UphillRad = Math.Atan2(_fit[Up], _fit[Right]),
        };

        LearnGain();

        double Sigma(int term, int other) => Math.Sqrt(doubt * Math.Max(_fit.Covariance(term, term), _fit.Covariance(other, other)));
    }

    // Once measured well, the gain is kept until it is measured well again.
    private void LearnGain()
    {
        double sigma = Shape.MeanSigma / _signalShare;
        if (sigma < GainSigma)
        {
            double share = GainSigma * GainSigma / (GainSigma * GainSigma + sigma * sigma);
            Gain = Shape.Responds ? Math.Clamp(double.Lerp(1, Shape.Mean / _signalShare, share), LeastGain, MostGain) : 1;
        }
    }
}
