using Positioner.Pointing.Planning;
using Positioner.Pointing.Readings;
using Positioner.Pointing.Tracking;

namespace Positioner.Pointing.Mounts;

/// <summary>The two axes together. Each of its ways to move goes through the <see cref="Limiter"/>.</summary>
internal sealed class Mount
{
    private readonly TrackerSettings _settings;
    private bool _approachingHome;

    public Mount(TrackerSettings settings)
    {
        _settings = settings;
        Azimuth = new(settings.Azimuth, settings.Limits.Azimuth);
        Elevation = new(settings.Elevation, settings.Limits.Elevation);
        Watch = new(Azimuth, Elevation, settings.MaxLagDeg);
        Limiter = new(settings.Limits, settings.KeepOuts);
    }

    public Axis Azimuth { get; }

    public Axis Elevation { get; }

    public FaultWatch Watch { get; }

    public MountLimiter Limiter { get; }

    /// <summary>False until the drive has given a position.</summary>
    public bool HasStarted { get; private set; }

    public bool IsHomed => Azimuth.IsHomed && Elevation.IsHomed;

    public bool HasHomeSwitch => Azimuth.Homing is not null || Elevation.Homing is not null;

    public AxisPose Pose => new(Azimuth.LoadDeg, Elevation.LoadDeg);

    public MountMotion ForDrive => new(Azimuth.ForDrive, Elevation.ForDrive);

    public MountMotion Motion
    {
        get => new(Azimuth.Motion, Elevation.Motion);
        private set => (Azimuth.Motion, Elevation.Motion) = value;
    }

    public void Observe(double nowS, in MountReading reading, bool homing)
    {
        bool valid = !reading.Pending && double.IsFinite(reading.Azimuth.MotorDeg) && double.IsFinite(reading.Elevation.MotorDeg);
        if (valid && !HasStarted)
        {
            var known = _settings.DriveIsAbsolute
                ? new AxisPose(reading.Azimuth.MotorDeg, reading.Elevation.MotorDeg)
                : _settings.KnownPose;
            Azimuth.Start(nowS, reading.Azimuth, known?.AzDeg);
            Elevation.Start(nowS, reading.Elevation, known?.ElDeg);
            HasStarted = true;
        }

        Azimuth.Observe(nowS, valid ? reading.Azimuth : Azimuth.Reading);
        Elevation.Observe(nowS, valid ? reading.Elevation : Elevation.Reading);
        Watch.Observe(nowS, reading, valid, homing);
    }

    /// <summary>Closes on a goal for the load. False where a limit switch bars the way.</summary>
    public bool Follow(MountMotion goal)
    {
        var next = Limiter.Follow(
            Motion,
            new(Azimuth.TakeUpPlay(AwayFromSwitch(Azimuth, goal.Azimuth)), Elevation.TakeUpPlay(AwayFromSwitch(Elevation, goal.Elevation)))
        );
        bool barred = Azimuth.IsBlocked(next.Azimuth.RateDegS) || Elevation.IsBlocked(next.Elevation.RateDegS);
        Motion = barred ? Limiter.Brake(Motion, goal.Azimuth.AtS) : next;
        return !barred;
    }

    public void Brake(double atS)
    {
        bool wasAtRest = Motion.IsAtRest;
        Motion = Limiter.Brake(Motion, atS);
        if (wasAtRest && (Watch.Latched != Faults.None || _settings.DriveIsAbsolute))
        {
            RejoinIfAdrift(Azimuth);
            RejoinIfAdrift(Elevation);
        }
    }

    /// <summary>Whether reaching a pose would press a tripped limit switch further.</summary>
    public bool IsBlockedToward(AxisPose pose) =>
        Azimuth.IsBlocked(Math.Round(pose.AzDeg - Pose.AzDeg, 1)) || Elevation.IsBlocked(Math.Round(pose.ElDeg - Pose.ElDeg, 1));

    public void BeginHoming()
    {
        _approachingHome = IsHomed;
        Azimuth.Homing?.Begin(Azimuth.Motion, Azimuth.IsHomed);
        Elevation.Homing?.Begin(Elevation.Motion, Elevation.IsHomed);
    }

    /// <summary>One step of homing. True once it has ended, well or in a fault.</summary>
    public bool Home(double atS)
    {
        if (_approachingHome)
        {
            ApproachHome(atS);
            return false;
        }

        Seek(Azimuth, _settings.Limits.Azimuth, atS);
        Seek(Elevation, _settings.Limits.Elevation, atS);
        if (Watch.Latched != Faults.None || Azimuth.Homing is { IsDone: false } || Elevation.Homing is { IsDone: false })
        {
            return Watch.Latched != Faults.None;
        }

        Azimuth.FinishHoming();
        Elevation.FinishHoming();
        return true;
    }

    // A mount that knows where it is goes near its switches at full speed, round the keep-outs.
    private void ApproachHome(double atS)
    {
        var standOff = new AxisPose(
            StandOff(Azimuth, _settings.Azimuth.Home, _settings.Limits.Azimuth),
            StandOff(Elevation, _settings.Elevation.Home, _settings.Limits.Elevation)
        );
        bool wasAtRest = Motion.IsAtRest;
        Follow(MountMotion.Resting(atS, standOff));
        if (wasAtRest && Motion.IsAtRest)
        {
            BeginHoming();
            _approachingHome = false;
        }
    }

    private static double StandOff(Axis axis, HomeSwitch? home, AxisLimits limits)
    {
        if (home is null || axis.Reading.Home)
        {
            return axis.Motion.StopDeg(limits.MaxAccelDegS2);
        }

        double standOffDeg = home.AtDeg - home.Direction * home.OvertravelDeg;
        return limits.IsContinuous ? Geometry.Angle.Nearest(standOffDeg, axis.LoadDeg) : limits.Clamp(standOffDeg);
    }

    private void Seek(Axis axis, AxisLimits limits, double atS)
    {
        var next = axis.Homing?.Step(axis.Motion, atS, axis.Reading.Home, axis.MotorDeg);
        bool barred = next is { } step && axis.IsBlocked(step.RateDegS) && !axis.Reading.Home;
        axis.Motion = next is null || barred ? Planning.Limiter.Brake(axis.Motion, atS, limits) : next.Value;
        if (barred || axis.Homing is { HasFailed: true })
        {
            Watch.Raise(Faults.HomingFailed);
            axis.LosePosition();
        }
    }

    private void RejoinIfAdrift(Axis axis)
    {
        if (_settings.DriveIsAbsolute || !axis.IsHomed || Watch.Lags(axis))
        {
            axis.Rejoin();
        }
    }

    private static Setpoint AwayFromSwitch(Axis axis, Setpoint goal) =>
        axis.IsBlocked(goal.PositionDeg - axis.LoadDeg) ? new(goal.AtS, axis.LoadDeg, 0) : goal;
}
