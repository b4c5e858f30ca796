using Positioner.Pointing.Mounts;
using Positioner.Pointing.Peaking.Belief;
using Positioner.Pointing.Peaking.Ground;
using Positioner.Pointing.Platform;
using Positioner.Pointing.Readings;

namespace Positioner.Pointing.Peaking;

/// <summary>Whether the beam is where a level can tell of the peak.</summary>
internal enum Approach
{
    /// <summary>The target is not up.</summary>
    NoSource,
    OnTheWay,
    OnTarget,
}

/// <summary>Keeps the belief and the beam's history, runs the chosen method on them, and gives the offset to aim by.</summary>
internal sealed class Peaker
{
    private const double AgeingS = 0.2;

    // With no level for this long, or for four of its intervals more, the receiver has gone.
    private const double SilenceS = 3;
    private const double SilentIntervals = 4;
    private const double IntervalMemory = 0.1;
    private const double FarBeamwidths = 2;
    private const double AtRiseBeamwidths = 0.1;
    private const double MonopulseLockBeamwidths = 0.1;
    private readonly PeakingSettings _settings;
    private readonly MountLimits _limits;
    private readonly double _deadBandDeg;
    private readonly OffsetBelief _belief;
    private readonly AttitudeAnchor? _anchor;
    private readonly BeamHistory _history = new();
    private readonly IPeakingMethod? _method;
    private Moment _now;
    private double _heardAtS = double.NegativeInfinity;
    private double _intervalS = 0.05;
    private int _intervals;
    private double _averagedS;
    private double _agedAtS = double.NaN;
    private double _anchorAgedAtS = double.NaN;
    private bool _isActive;
    private bool _isAway;
    private bool _isAtRise;

    public Peaker(PeakingSettings settings, MountLimits limits, double deadBandDeg, bool platformMoves, PlatformState platform)
    {
        _settings = settings;
        _limits = limits;
        _deadBandDeg = deadBandDeg;
        IsEnabled = settings.Enabled;
        _belief = new(settings, platformMoves);
        _anchor = platform.Satellite is { } satellite ? new(platform, satellite, _belief, new(settings.TransmitRoom?.AssertDeg)) : null;
        _method = settings.Method switch
        {
            PeakingMethod.Gradient => new GradientPeaking(settings, _belief, _history, platformMoves, _anchor),
            PeakingMethod.StepTrack => new StepTrack(settings),
            _ => null,
        };
        Reset();
    }

    public bool IsEnabled { get; set; }

    /// <summary>The dither or search offset at the start and the end of this tick.</summary>
    public (BeamOffset Now, BeamOffset Next) Scan { get; private set; }

    public PeakingState State { get; private set; }

    public BeamOffset Correction(in TargetGeometry target) => _belief.Correction(target) + (_anchor?.Offset(target) ?? default);

    /// <summary>The standard deviation of the beam's error by the attitude filter, in its worst direction; zero without one.</summary>
    public double AttitudeSigmaDeg => _anchor is null ? 0 : Math.Sqrt(_anchor.Spread.Greatest);

    /// <summary>The attitude filter has taken over what the levels say.</summary>
    public bool IsAnchored => _anchor is { IsEngaged: true };

    /// <summary>Starts afresh on a mount whose alignment misses by this much, RMS; null where that is not known.</summary>
    public void Reset(double? alignmentSigmaDeg)
    {
        _belief.Priors.AlignmentSigmaDeg = alignmentSigmaDeg;
        Reset();
    }

    /// <summary>Starts afresh, and keeps not even a vehicle's heading bias.</summary>
    public void Forget()
    {
        _belief.ForgetHeadingBias();
        Reset();
    }

    public void Reset()
    {
        _anchor?.Reset();
        _anchorAgedAtS = double.NaN;
        _belief.Reset();
        _method?.Reset();
        _history.Clear();
        Scan = default;
        _agedAtS = double.NaN;
        _isActive = false;
        _isAway = false;
    }

    public void Observe(in LevelReading reading)
    {
        _averagedS = reading.AveragedS;
        if (_method is not null && Hear(reading.AtS))
        {
            _method.Add(reading, _now);
        }
        else if (_isAway)
        {
            (_method as GradientPeaking)?.AddQuiet(reading, _isAtRise);
        }
    }

    public void Observe(in FeedReading reading)
    {
        if (_method is null && Hear(reading.AtS))
        {
            var error = _history.At(reading.AtS) - _belief.Jumps + reading.Source.TurnedTo(_now.Target.AntennaRight);
            var noise = Symmetric2.Round(reading.VarianceDeg2);
            if (_anchor is { IsEngaged: true })
            {
                _anchor.Measure(_now.Target, error, noise);
                return;
            }

            _belief.Measure(_now.Target, _now.Target, error, noise, _settings.MaxCorrectionDeg);
            if (MonopulseState().IsOnMainLobe)
            {
                _anchor?.Engage(_now.Target);
            }
        }
    }

    /// <param name="beam">Where the beam is now, against the uncorrected target.</param>
    /// <param name="coming">Given while the satellite of the next pass is about to rise.</param>
    public void Step(double nowS, double nextS, in TargetGeometry target, BeamOffset beam, Approach approach, ComingPass? coming)
    {
        bool canPeak = IsEnabled && approach == Approach.OnTarget;
        if (canPeak && !(nowS - _agedAtS < AgeingS))
        {
            _belief.Age(double.IsNaN(_agedAtS) ? 0 : nowS - _agedAtS, target);
            _agedAtS = nowS;
        }

        FollowAttitude(nowS, target, canPeak);
        beam -= Correction(target);
        bool hasLevels = nowS - _heardAtS < SilenceS + SilentIntervals * _intervalS;
        _isActive = canPeak && hasLevels;
        _isAtRise = approach == Approach.NoSource && beam.LengthDeg < AtRiseBeamwidths * _settings.BeamwidthDeg + _deadBandDeg;
        _isAway =
            approach == Approach.NoSource || (approach == Approach.OnTheWay && beam.LengthDeg > FarBeamwidths * _settings.BeamwidthDeg);
        if (_isActive)
        {
            _now = new(nowS, nextS, (_method as GradientPeaking)?.WithGround(target) ?? target, AgilityAt(target), beam);
            _history.Add(nowS, beam + _belief.Jumps);
            Fly(_method?.Step(_now) ?? default, nextS - nowS);
        }
        else
        {
            _method?.Pause();
            _history.Clear();
            Survey(nowS, nextS, target, beam, IsEnabled && hasLevels ? coming : null);
        }

        State = Report(target);
    }

    private Agility AgilityAt(in TargetGeometry target) =>
        Agility.Of(_limits, target, _deadBandDeg, _intervalS) with
        {
            LevelAveragedS = _averagedS,
        };

    private void Survey(double nowS, double nextS, in TargetGeometry target, BeamOffset beam, ComingPass? coming)
    {
        var survey = (_method as GradientPeaking)?.Survey;
        if (survey is not null && coming is { } pass)
        {
            _now = new(nowS, nextS, target, AgilityAt(target), beam);
            Fly(survey.Step(_now, pass), nextS - nowS);
        }
        else
        {
            survey?.BreakOff();
            Scan = default;
        }
    }

    private void FollowAttitude(double nowS, in TargetGeometry target, bool canPeak)
    {
        if (_anchor is not null && !(nowS - _anchorAgedAtS < AgeingS))
        {
            _anchor.Age(canPeak && !double.IsNaN(_anchorAgedAtS) ? AgeingS : 0, target);
            _anchorAgedAtS = nowS;
        }
    }

    // A jump is a move to make, not a rate to feed forward.
    private void Fly(BeamOffset next, double periodS)
    {
        bool jumped = (next - Scan.Next).LengthDeg > 2 * _now.Agility.FastestDegS * periodS;
        Scan = (jumped ? next : Scan.Next, next);
    }

    private PeakingState Report(in TargetGeometry target)
    {
        var state = _method?.State ?? MonopulseState();
        state = IsEnabled ? state : new(PeakingStage.Off);

        // Step-track has no dither apart from its correction: where it stands is all that it knows.
        return _method is StepTrack
            ? state with
            {
                Correction = Scan.Next,
                SigmaDeg = double.NaN,
            }
            : state with
            {
                Correction = Correction(target),
                SigmaDeg = _belief.SigmaDeg,
                TimeErrorS = _belief.TimeErrorS,
                HeadingBiasDeg = _belief.HeadingBiasDeg,
                DitherDeg = state.Stage == PeakingStage.Searching ? Scan.Next.LengthDeg : state.DitherDeg,
            };
    }

    private PeakingState MonopulseState()
    {
        bool isLocked = _isActive && _belief.SigmaDeg < MonopulseLockBeamwidths * _settings.BeamwidthDeg;
        return new(isLocked ? PeakingStage.Locked : PeakingStage.Waiting) { IsOnMainLobe = isLocked };
    }

    private bool Hear(double atS)
    {
        if (atS < _heardAtS)
        {
            return false;
        }

        if (double.IsFinite(_heardAtS))
        {
            // A gap in the levels is not their rate.
            double intervalS = Math.Clamp(atS - _heardAtS, 0.001, _intervals == 0 ? 2 : SilentIntervals * _intervalS + 0.1);
            _intervalS = double.Lerp(_intervalS, intervalS, Math.Max(IntervalMemory, 1.0 / (_intervals + 1)));
            _intervals = Math.Min(_intervals + 1, (int)(1 / IntervalMemory));
        }

        _heardAtS = atS;
        return _isActive && _history.Reaches(atS);
    }
}
