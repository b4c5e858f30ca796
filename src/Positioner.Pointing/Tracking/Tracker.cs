using Positioner.Pointing.Geometry;
using Positioner.Pointing.Mounts;
using Positioner.Pointing.Peaking;
using Positioner.Pointing.Platform;
using Positioner.Pointing.Readings;
using Positioner.Pointing.Targets;

namespace Positioner.Pointing.Tracking;

/// <summary>
/// The controller's one pure step. It is given the time and the readings, allocates nothing, and belongs to one thread.
/// Commands are in Tracker.Commands.cs, the feed and stowing in Tracker.Dish.cs, and the snapshot in Tracker.Report.cs.
/// </summary>
public sealed partial class Tracker
{
    public const double PeriodS = 0.01;

    // A smaller step of the clock only moves the goal a little, and the limiter takes that up.
    private const double ClockStepS = 1;

    // A few motor steps. Nearer than this, a slew has become following.
    private const double AcquiredDeg = 0.1;

    // Often enough for a vehicle's turn to move the Sun's zone by little.
    private const double SunRefreshS = 0.1;

    // Refraction and its own radius show the Sun until it is about this far down.
    private const double SunsetElDeg = -1;

    // Slower than this is rounding noise.
    private const double RestingDegS = 1e-6;

    private readonly TrackerSettings _settings;
    private readonly Mount _mount;
    private readonly Goal _goal;
    private readonly PlatformState _platform;
    private readonly Peaker _peaker;
    private readonly Aimer _aimer;
    private readonly TransmitInhibit _inhibit;
    private readonly PolarisationAxis? _feed;
    private readonly HeadingSweep? _sweep;
    private Tick _tick = new(double.NaN, default, false);
    private Mode _mode;
    private Phase _phase;
    private Aim? _aim;
    private Phase _approach = Phase.Slewing;
    private (double AzRateDegS, double ElRateDegS, double UntilS) _jog;
    private LevelReading _level = new(double.NegativeInfinity, 0);
    private double? _restAzDeg;
    private bool _parksStowed;
    private double _sunSeenAtS = double.NegativeInfinity;
    private int _revision;
    private int _unwinds;
    private bool _orderIsStale;
    private Snapshot _snapshot;

    public Tracker(TrackerSettings settings)
    {
        _settings = settings;
        _mount = new(settings);
        _goal = new(settings.Refraction);
        _platform = new(settings.Platform);
        _peaker = new(settings.Peaking, settings.Limits, settings.DeadBandDeg, settings.Platform.IsMoving, _platform);
        _peaker.Reset(settings.AlignmentSigmaDeg);
        _aimer = new(settings, _goal, _mount, _platform, _peaker);
        _inhibit = new(settings.Inhibit);
        _feed = settings.Polarisation is { } feed ? new(feed, settings.Site) : null;
        _sweep =
            _platform.Fusion is { } fusion && settings.Platform.IsMoving
                ? new(_platform, fusion, settings.Limits.Azimuth, settings.Peaking.BeamwidthDeg)
                : null;
        _snapshot = new(_tick, settings.Site);
    }

    public ref readonly Snapshot Snapshot => ref _snapshot;

    private Faults Latched => _mount.Watch.Latched | (_feed?.Faults ?? Faults.None);

    private bool WantsToMove => _mount.WantsToMove || _feed is { WantsToMove: true };

    public void Observe(double nowS, in AttitudeReading reading) => _platform.Observe(nowS, reading);

    public void Observe(double nowS, in InertialReading reading) => _platform.Observe(nowS, reading);

    public void Observe(in FeedReading reading) => _peaker.Observe(reading with { AtS = reading.AtS - _settings.LevelDelayS });

    /// <summary>Returns the reading with the receiver's delay taken off, or null for one too old or too odd to use.</summary>
    public LevelReading? Observe(double nowS, in LevelReading reading)
    {
        if (!double.IsFinite(reading.LevelDb) || !(Math.Abs(nowS - reading.AtS) <= _settings.LevelStaleS))
        {
            return null;
        }

        // An averaged level belongs to the middle of its interval.
        double averagedS = Math.Max(reading.AveragedS, _settings.LevelAveragedS);
        double lateS = _settings.LevelDelayS + averagedS / 2;
        var measured = reading with { AtS = Math.Min(nowS + PeriodS, reading.AtS) - lateS, AveragedS = 0 };
        _level = reading.AtS >= _level.AtS ? reading : _level;
        _peaker.Observe(measured with { AveragedS = averagedS });
        _sweep?.Observe(measured);
        return measured;
    }

    /// <summary>One tick. Returns the setpoints for one period on, in the drive's own count; null until the drive has a position.</summary>
    public MountMotion? Step(in Tick tick, in MountReading reading) => Step(tick, reading, default);

    /// <summary>The same, with the reading of the polarisation drive, whose one axis counts as its azimuth.</summary>
    public MountMotion? Step(in Tick tick, in MountReading reading, in MountReading polarisation)
    {
        bool clockHasStepped = Math.Abs(tick.Utc - _tick.Utc - (tick.NowS - _tick.NowS)) > ClockStepS;
        if (clockHasStepped && _goal.Order is not null)
        {
            _orderIsStale = true;
            InvalidatePlans();
        }

        bool wasForcedToStow = IsForcedToStow;
        _tick = tick;
        _aim = null;
        _mount.IsHeld = tick.HoldsStill;
        _mount.Observe(tick.NowS, reading, homing: _mode == Mode.Home);
        _feed?.Observe(tick, polarisation);
        FollowFaults();
        NoteStowing(wasForcedToStow);
        AvoidSun();
        _phase = IsStowing ? Rest(tick.NowS + PeriodS, _settings.Stow) : Move(tick.NowS + PeriodS);
        TurnFeed(tick.NowS + PeriodS);
        Report();
        return _mount.HasStarted ? _mount.ForDrive : null;
    }

    private void FollowFaults()
    {
        bool isFaulty = Latched != Faults.None;
        bool faultHasEnded = _mode == Mode.Fault && !isFaulty;
        bool hasLostPosition = !_mount.IsHomed && _mode is not (Mode.Idle or Mode.Home or Mode.Fault);
        if (isFaulty && _mode != Mode.Fault)
        {
            Enter(Mode.Fault);
        }
        else if (faultHasEnded || hasLostPosition)
        {
            Enter(Mode.Idle);
        }
    }

    private Phase Move(double atS)
    {
        switch (_mode)
        {
            case Mode.Point or Mode.Track:
                return FollowGoal(atS);
            case Mode.Park:
                return Rest(atS, _settings.Park);
            case Mode.Jog when atS <= _jog.UntilS:
                var azimuth = _mount.Azimuth.Running(_jog.AzRateDegS, atS, PeriodS);
                var elevation = _mount.Elevation.Running(_jog.ElRateDegS, atS, PeriodS);
                _mount.Follow(new(azimuth, elevation));
                return Phase.Slewing;
            case Mode.Jog:
                Enter(Mode.Idle);
                return Brake(atS);
            case Mode.Home:
                if (_mount.Home(atS))
                {
                    LeaveHomeSwitch();
                }

                return Phase.Slewing;
            default:
                return Brake(atS);
        }
    }

    private Phase FollowGoal(double atS)
    {
        if (ReasonToWait() is { } wait)
        {
            _approach = Phase.Slewing;
            _mount.Brake(atS);
            return wait;
        }

        bool passIsOver = _goal.Order?.End <= _tick.Utc;
        SeekHeading();
        bool mayPeak = _platform.IsSettled && _approach == Phase.Following && _inhibit.Reason != InhibitReason.KeepOut;
        if (passIsOver || !_aimer.TryAim(_tick, PeriodS, mayPeak, out var aim))
        {
            Park();
            return Move(atS);
        }

        _aim = aim;
        _mount.Follow(aim.Goal);
        if (aim.BeganUnwinding)
        {
            _approach = Phase.Unwinding;
            _unwinds++;
        }
        else if (_approach != Phase.Following && HasAcquired(aim.Goal.Pose))
        {
            _approach = Phase.Following;
        }

        bool isSearching = _approach == Phase.Following && _peaker.State.Stage is PeakingStage.Probing or PeakingStage.Searching;
        return aim.IsWaiting ? Phase.WaitingForRise
            : isSearching || !_platform.HasHeading ? Phase.Searching
            : _approach;
    }

    private bool CanSeekHeading() => _sweep is not null && _peaker.IsEnabled && _goal.Order?.Start <= _tick.Utc;

    private void SeekHeading()
    {
        if (_sweep is null || !CanSeekHeading() || !_goal.TryLook(_tick, 0, _aimer.Site, out var look))
        {
            return;
        }

        var beam = _aimer.Alignment.Beam(_mount.Pose);
        bool isUnwinding = _approach == Phase.Unwinding;
        bool headingHasChanged = _sweep.Step(_tick.NowS, look.Direction.ToNed(), beam, isUnwinding, _peaker.State);
        if (headingHasChanged)
        {
            _peaker.Forget();
            _approach = Phase.Slewing;
        }
    }

    private Phase? ReasonToWait()
    {
        bool lacksClock = _goal.Order is { Target.NeedsClock: true } && !_tick.ClockTrusted;
        bool lacksHeading = !_platform.HasHeading && !CanSeekHeading();
        bool lacksAttitude = _platform.Health(_tick.NowS) == AttitudeHealth.Lost || lacksHeading;
        bool lacksPlan = _orderIsStale || (_goal.Order is { NeedsPlan: true } && _goal.NewestPlan is null);
        return lacksClock ? Phase.WaitingForClock
            : lacksAttitude ? Phase.WaitingForAttitude
            : lacksPlan ? Phase.Planning
            : null;
    }

    private Phase Brake(double atS)
    {
        _mount.Brake(atS);
        return _mount.Motion.IsAtRest ? Phase.Still : Phase.Braking;
    }

    private void Enter(Mode mode)
    {
        _mode = mode;
        _approach = Phase.Slewing;
        _orderIsStale = false;
        _sunSeenAtS = double.NegativeInfinity;
        _restAzDeg = null;
        _parksStowed = false;
        _sweep?.Reset();
        _goal.Clear();
        _aimer.Restart();
        _peaker.Reset();
        _revision++;
    }

    private void Park() => Enter(Mode.Park);

    // Homing ends on the switch, which may be just outside the range.
    private void LeaveHomeSwitch()
    {
        if (_mount.IsHomed && Latched == Faults.None)
        {
            Park();
        }
        else
        {
            Enter(Mode.Idle);
        }
    }

    private void InvalidatePlans()
    {
        _goal.DropPlans();
        _aimer.Restart();
        _approach = Phase.Slewing;
        _revision++;
    }

    private void AvoidSun()
    {
        bool isDue = _settings.SunAvoidDeg > 0 && _tick.NowS - _sunSeenAtS >= SunRefreshS;
        if (isDue)
        {
            _sunSeenAtS = _tick.NowS;
            _mount.Limiter.Avoid(SunToAvoid(), _settings.SunAvoidDeg);
        }
    }

    private Vector3d? SunToAvoid()
    {
        bool isTarget = ReferenceEquals(_goal.Order?.Target, BodyTarget.Sun);
        if (isTarget || !_tick.ClockTrusted || !BodyTarget.Sun.TryLook(_tick.Utc, _aimer.Site, out var sun))
        {
            return null;
        }

        return sun.Direction.ElDeg > SunsetElDeg ? SunForAxes(sun) : null;
    }

    // The limiter's zones are in axis angles, so the alignment is taken off.
    private Vector3d SunForAxes(Look sun) =>
        _aimer.Alignment.Pose(_platform.BaseToSky(_tick.NowS).Inverse().Apply(sun.Direction.ToNed()), flipped: false).ToBase();

    private bool HasArrived() =>
        Math.Abs(_mount.Motion.Azimuth.RateDegS) + Math.Abs(_mount.Motion.Elevation.RateDegS) < RestingDegS && _feed?.IsAtRest != false;

    // A plan that starts in mid-pass holds the slew itself, so being on it is not yet being on the target.
    private bool HasAcquired(AxisPose goal)
    {
        var present = _mount.Motion.Pose;
        var reachable = _mount.Limiter.Destination(present, goal);
        bool isInPlannedSlew = _goal.NewestPlan?.Path is { } path && path.Acquired > path.From && path.Acquired > _tick.Utc;
        return !isInPlannedSlew
            && Math.Abs(reachable.AzDeg - present.AzDeg) <= AcquiredDeg + _settings.Azimuth.BacklashDeg
            && Math.Abs(reachable.ElDeg - present.ElDeg) <= AcquiredDeg + _settings.Elevation.BacklashDeg;
    }
}
