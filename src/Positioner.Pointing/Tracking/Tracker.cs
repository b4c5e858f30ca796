using Positioner.Pointing.Geometry;
using Positioner.Pointing.Mounts;
using Positioner.Pointing.Peaking;
using Positioner.Pointing.Platform;
using Positioner.Pointing.Readings;
using Positioner.Pointing.Targets;

namespace Positioner.Pointing.Tracking;

/// <summary>
/// The controller's one pure step. It is given the time and the readings, allocates nothing, and belongs to one thread.
/// Commands are in Tracker.Commands.cs, and the snapshot in Tracker.Report.cs.
/// </summary>
public sealed partial class Tracker
{
    public const double PeriodS = 0.01;

    // A smaller step of the clock only moves the goal a little, and the limiter takes that up.
    private const double ClockStepS = 1;
    private const double AcquiredDeg = 0.1;
    private const double SunRefreshS = 0.1;
    private readonly TrackerSettings _settings;
    private readonly Mount _mount;
    private readonly Goal _goal;
    private readonly PlatformState _platform;
    private readonly Peaker _peaker;
    private readonly Aimer _aimer;
    private readonly TransmitInhibit _inhibit;
    private Tick _tick = new(double.NaN, default, false);
    private Mode _mode;
    private Phase _phase;
    private Aim? _aim;
    private Phase _approach = Phase.Slewing;
    private (double AzRateDegS, double ElRateDegS, double UntilS) _jog;
    private LevelReading _level = new(double.NegativeInfinity, 0);
    private double _parkAzDeg;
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
        _peaker = new(settings.Peaking, settings.Limits, settings.DeadBandDeg, settings.Platform.IsMoving);
        _peaker.Reset(settings.AlignmentSigmaDeg);
        _aimer = new(settings, _goal, _mount, _platform, _peaker);
        _inhibit = new(settings.Inhibit);
        _snapshot = new(_tick, settings.Site);
    }

    public ref readonly Snapshot Snapshot => ref _snapshot;

    public void Observe(double nowS, in AttitudeReading reading) => _platform.Observe(nowS, reading);

    public void Observe(in FeedReading reading) => _peaker.Observe(reading with { AtS = reading.AtS - _settings.LevelDelayS });

    /// <summary>Returns the reading with the receiver's delay taken off, or null for one too old or too odd to use.</summary>
    public LevelReading? Observe(double nowS, in LevelReading reading)
    {
        if (!double.IsFinite(reading.LevelDb) || !(Math.Abs(nowS - reading.AtS) <= _settings.LevelStaleS))
        {
            return null;
        }

        // An averaged level belongs to the middle of its interval.
        double lateS = _settings.LevelDelayS + Math.Max(reading.AveragedS, _settings.LevelAveragedS) / 2;
        var measured = reading with { AtS = Math.Min(nowS + PeriodS, reading.AtS) - lateS, AveragedS = 0 };
        _level = reading.AtS >= _level.AtS ? reading : _level;
        _peaker.Observe(measured);
        return measured;
    }

    /// <summary>One tick. Returns the setpoints for one period on, in the drive's own count; null until the drive has a position.</summary>
    public MountMotion? Step(in Tick tick, in MountReading reading)
    {
        if (Math.Abs(tick.Utc - _tick.Utc - (tick.NowS - _tick.NowS)) > ClockStepS && _goal.Order is not null)
        {
            _orderIsStale = true;
            InvalidatePlans();
        }

        _tick = tick;
        _aim = null;
        _mount.IsHeld = tick.HoldsStill;
        _mount.Observe(tick.NowS, reading, homing: _mode == Mode.Home);
        if (_mount.Watch.Latched != Faults.None && _mode != Mode.Fault)
        {
            Enter(Mode.Fault);
        }
        else if (_mode == Mode.Fault ? _mount.Watch.Latched == Faults.None : !_mount.IsHomed && _mode is not (Mode.Idle or Mode.Home))
        {
            // The fault has ended by itself, or an encoder has shown the position to be wrong.
            Enter(Mode.Idle);
        }

        AvoidSun();
        _phase = Move(tick.NowS + PeriodS);
        Report();
        return _mount.HasStarted ? _mount.ForDrive : null;
    }

    private Phase Move(double atS)
    {
        switch (_mode)
        {
            case Mode.Point or Mode.Track:
                return FollowGoal(atS);
            case Mode.Park:
                _mount.Follow(MountMotion.Resting(atS, _mount.OnOpenTurn(_settings.Park with { AzDeg = _parkAzDeg })));
                return HasArrived() && !_mount.WantsToMove ? Phase.Still : Phase.Slewing;
            case Mode.Jog when atS <= _jog.UntilS:
                _mount.Follow(
                    new(_mount.Azimuth.Running(_jog.AzRateDegS, atS, PeriodS), _mount.Elevation.Running(_jog.ElRateDegS, atS, PeriodS))
                );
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
        bool mayPeak = _approach == Phase.Following && _inhibit.Reason != InhibitReason.KeepOut;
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

        return aim.IsWaiting ? Phase.WaitingForRise
            : _approach == Phase.Following && _peaker.State.Stage is PeakingStage.Probing or PeakingStage.Searching ? Phase.Searching
            : _approach;
    }

    private Phase? ReasonToWait() =>
        _goal.Order is { Target.NeedsClock: true } && !_tick.ClockTrusted ? Phase.WaitingForClock
        : _platform.Health(_tick.NowS) == AttitudeHealth.Lost ? Phase.WaitingForAttitude
        : _orderIsStale || (_goal.Order is { NeedsPlan: true } && _goal.NewestPlan is null) ? Phase.Planning
        : null;

    private Phase Brake(double atS)
    {
        _mount.Brake(atS);
        return _mount.Motion.IsAtRest ? Phase.Still : Phase.Braking;
    }

    private void Enter(Mode mode)
    {
        (_mode, _approach, _orderIsStale, _sunSeenAtS) = (mode, Phase.Slewing, false, double.NegativeInfinity);
        _goal.Clear();
        _aimer.Restart();
        _peaker.Reset();
        _revision++;
    }

    private void Park()
    {
        Enter(Mode.Park);
        _parkAzDeg = _settings.Limits.Azimuth.IsContinuous ? Angle.Nearest(_settings.Park.AzDeg, _mount.Pose.AzDeg) : _settings.Park.AzDeg;
    }

    // Homing ends on the switch, which may be just outside the range.
    private void LeaveHomeSwitch()
    {
        if (_mount.IsHomed && _mount.Watch.Latched == Faults.None)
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
        if (_settings.SunAvoidDeg > 0 && _tick.NowS - _sunSeenAtS >= SunRefreshS)
        {
            _sunSeenAtS = _tick.NowS;
            Look sun = default;
            bool matters =
                _tick.ClockTrusted
                && !ReferenceEquals(_goal.Order?.Target, BodyTarget.Sun)
                && BodyTarget.Sun.TryLook(_tick.Utc, _aimer.Site, out sun)
                && sun.Direction.ElDeg > -1;
            _mount.Limiter.Avoid(matters ? SunForAxes(sun) : null, _settings.SunAvoidDeg);
        }
    }

    // The limiter's zones are in axis angles, so the alignment is taken off.
    private Vector3d SunForAxes(Look sun) =>
        _aimer.Alignment.Pose(_platform.BaseToSky(_tick.NowS).Inverse().Apply(sun.Direction.ToNed()), flipped: false).ToBase();

    private bool HasArrived() => Math.Abs(_mount.Motion.Azimuth.RateDegS) + Math.Abs(_mount.Motion.Elevation.RateDegS) < 1e-6;

    // A plan that starts in mid-pass holds the slew itself, so being on it is not yet being on the target.
    private bool HasAcquired(AxisPose goal)
    {
        var present = _mount.Motion.Pose;
        var reachable = _mount.Limiter.Destination(present, goal);
        return !(_goal.NewestPlan?.Path is { } path && path.Acquired > path.From && path.Acquired > _tick.Utc)
            && Math.Abs(reachable.AzDeg - present.AzDeg) <= AcquiredDeg + _settings.Azimuth.BacklashDeg
            && Math.Abs(reachable.ElDeg - present.ElDeg) <= AcquiredDeg + _settings.Elevation.BacklashDeg;
    }
}
