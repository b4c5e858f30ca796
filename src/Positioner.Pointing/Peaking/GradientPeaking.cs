using Positioner.Pointing.Geometry;

namespace Positioner.Pointing.Peaking;

/// <summary>Probes for the main lobe, searches where it is not there, then stays on it with a small dither.</summary>
internal sealed class GradientPeaking(PeakingSettings settings, CorrectionFilter filter, BeamHistory history) : IPeakingMethod
{
    private const double BlockedDb = 4;
    private const double FastTargetDegS = 0.02;
    private const double FirstRestS = 20;
    private const double LongestRestS = 300;

    // Lower than this, silence is more likely the terrain than a wrong direction.
    private const double LowestSearchSinEl = 0.05;
    private readonly LobeProbe _probe = new(settings.BeamwidthDeg, history);
    private readonly Search _search = new(settings.BeamwidthDeg, settings.SearchRadiusDeg);
    private readonly Dither _dither = new();
    private TargetGeometry _midDither;
    private Attempt _attempt;
    private double _curvature;
    private double _delayS;
    private double _recentDb = double.NaN;
    private double _referenceDb = double.NaN;
    private double _untilS;
    private double _restS;

    // What has been tried since the signal was last sought, in order.
    private enum Attempt
    {
        OnTarget,
        Uphill,
        AlongTrack,
        Spiral,
        SpiralAgain,
    }

    public PeakingStage Stage { get; private set; } = PeakingStage.Waiting;

    public void Reset() =>
        (Stage, _untilS, _restS, _recentDb, _referenceDb) = (
            PeakingStage.Waiting,
            double.NegativeInfinity,
            FirstRestS,
            double.NaN,
            double.NaN
        );

    public void Pause(double nowS)
    {
        if (Stage is PeakingStage.Locked or PeakingStage.Holding)
        {
            Hold(nowS);
        }
        else
        {
            Reset();
        }
    }

    public void Add(in BeamSample beam, double levelDb)
    {
        if (Stage == PeakingStage.Probing)
        {
            _probe.Add(beam, levelDb);
        }
        else if (Stage == PeakingStage.Searching)
        {
            _search.Add(beam, levelDb);
        }
        else if (history.TryFind(beam.AtS - _delayS, out var then) && then.Offset.LengthDeg < settings.BeamwidthDeg / 2)
        {
            // Further off, as in the keyhole, the level says little of the peak or of a blockage.
            double onAxisDb = levelDb + _curvature * then.Offset.LengthDeg * then.Offset.LengthDeg;
            _recentDb = double.IsNaN(_recentDb) ? onAxisDb : _recentDb + 0.25 * (onAxisDb - _recentDb);
            if (Stage == PeakingStage.Locked)
            {
                _dither.Add(then, onAxisDb);
            }
        }
    }

    public BeamOffset Step(double nowS, double atS, in TargetGeometry target, Agility agility)
    {
        switch (Stage)
        {
            case PeakingStage.Waiting:
                _referenceDb = double.IsNaN(_referenceDb) ? _recentDb : _referenceDb + 0.001 * (_recentDb - _referenceDb);
                if (nowS >= _untilS || _recentDb > _referenceDb + BlockedDb)
                {
                    Probe(nowS, default, Attempt.OnTarget, agility);
                }

                break;
            case PeakingStage.Probing:
                Judge(nowS, target, agility);
                break;
            case PeakingStage.Searching:
                Seek(nowS, atS, agility);
                break;
            case PeakingStage.Locked:
                Refine(nowS, target, agility);
                break;
            case PeakingStage.Holding when _recentDb > _referenceDb - BlockedDb / 2:
                Lock(nowS, target, agility);
                break;
            case PeakingStage.Holding when nowS >= _untilS:
                Probe(nowS, default, Attempt.OnTarget, agility);
                break;
        }

        return Stage switch
        {
            PeakingStage.Probing => _probe.Scan(atS),
            PeakingStage.Searching => _search.Scan,
            PeakingStage.Locked => _dither.Scan(atS),
            _ => default,
        };
    }

    private void Probe(double nowS, BeamOffset centre, Attempt attempt, Agility agility)
    {
        (Stage, _attempt) = (PeakingStage.Probing, attempt);
        _probe.Begin(nowS, centre, agility);
    }

    private void Judge(double nowS, in TargetGeometry target, Agility agility)
    {
        var verdict = _probe.Judge(nowS);
        if (verdict == LobeProbe.Verdict.MainLobe)
        {
            filter.Acquire(target, _probe.Peak, _probe.PeakVarianceDeg2);
            (_curvature, _delayS, _referenceDb, _recentDb, _restS) = (
                _probe.Curvature,
                _probe.DelayS,
                _probe.PeakLevelDb,
                double.NaN,
                FirstRestS
            );
            Lock(nowS, target, agility);
        }
        else if (verdict == LobeProbe.Verdict.Flank && _attempt == Attempt.OnTarget)
        {
            Probe(nowS, _probe.Loudest.At, Attempt.Uphill, agility);
        }
        else if (verdict != LobeProbe.Verdict.Undecided)
        {
            TryNext(nowS, target, agility);
        }
    }

    private void TryNext(double nowS, in TargetGeometry target, Agility agility)
    {
        double rateDegS = target.RatePerS.LengthDeg;
        if (_attempt == Attempt.Spiral && _search.CanResume)
        {
            Stage = PeakingStage.Searching;
            _search.Resume();
        }
        else if (_attempt == Attempt.Spiral)
        {
            Probe(nowS, _probe.Loudest.At, Attempt.SpiralAgain, agility);
        }
        else if (_attempt == Attempt.SpiralAgain && _search.HasSeenAllRound)
        {
            // Nothing round it is as loud, so it is the main lobe, however odd its shape.
            filter.Acquire(target, _probe.Loudest.At, Math.Pow(settings.BeamwidthDeg / 4, 2));
            (_curvature, _referenceDb, _recentDb) = (
                Radio.PointingLossDb(1, settings.BeamwidthDeg),
                _probe.Loudest.LevelDb - BlockedDb / 2,
                double.NaN
            );
            Lock(nowS, target, agility);
        }
        else if (_attempt == Attempt.SpiralAgain || settings.SearchRadiusDeg == 0)
        {
            Rest(nowS);
        }
        else if (-target.Frame.Ahead.Z < LowestSearchSinEl && rateDegS > FastTargetDegS)
        {
            Probe(nowS, default, Attempt.OnTarget, agility);
        }
        else
        {
            Stage = PeakingStage.Searching;
            _search.Begin(_attempt <= Attempt.Uphill && rateDegS > FastTargetDegS ? target.RatePerS * (1 / rateDegS) : null);
        }
    }

    private void Seek(double nowS, double atS, Agility agility)
    {
        _search.Advance(atS - nowS, agility);
        if (!_search.IsFinished)
        {
            return;
        }

        if (_search.Found is { } found)
        {
            Probe(nowS, found, _search.IsAlongTrack ? Attempt.AlongTrack : Attempt.Spiral, agility);
        }
        else if (_search.IsAlongTrack)
        {
            _search.Begin(track: null);
        }
        else
        {
            Rest(nowS);
        }
    }

    private void Refine(double nowS, in TargetGeometry target, Agility agility)
    {
        _midDither = nowS <= _dither.MiddleS ? target : _midDither;
        if (_recentDb < _referenceDb - BlockedDb)
        {
            Hold(nowS);
        }
        else if (nowS >= _dither.EndS)
        {
            if (_dither.TryMeasure(out var peak, out double varianceDeg2, out double levelDb))
            {
                filter.Refine(_midDither, peak.AtMost(settings.BeamwidthDeg / 2), varianceDeg2);
                _referenceDb += 0.3 * (levelDb - _referenceDb);
            }

            Lock(nowS, target, agility);
        }
    }

    private void Lock(double nowS, in TargetGeometry target, Agility agility)
    {
        // The history is relative to a correction that may just have changed.
        history.Clear();
        double beamwidthDeg = Math.Sqrt(Radio.LossAtOneBeamwidthDb / _curvature);
        _dither.Begin(nowS, Math.Clamp(1.6 * filter.SigmaDeg(target), 0.042 * beamwidthDeg, 0.12 * beamwidthDeg), _curvature, agility);
        Stage = PeakingStage.Locked;
    }

    private void Hold(double nowS) => (Stage, _untilS) = (PeakingStage.Holding, nowS + settings.HoldS);

    private void Rest(double nowS)
    {
        (Stage, _untilS, _recentDb, _referenceDb) = (PeakingStage.Waiting, nowS + _restS, double.NaN, double.NaN);
        _restS = Math.Min(2 * _restS, LongestRestS);
    }
}
