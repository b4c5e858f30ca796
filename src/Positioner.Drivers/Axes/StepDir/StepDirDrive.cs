using Positioner.Drivers.Gpio;
using Positioner.Drivers.Linux;
using Positioner.Pointing.Mounts;
using Positioner.Pointing.Readings;

namespace Positioner.Drivers.Axes.StepDir;

/// <summary>STEP/DIR drivers on GPIO, with one thread that makes the pulses of both axes and polls the switches.</summary>
public sealed class StepDirDrive : IMountDrive
{
    // With no pulse due, the thread still wakes this often, to take up a new setpoint and to poll the switches.
    private const double MovingPeriodS = 0.004;
    private const double IdlePeriodS = 0.01;

    // Reading the switches at every pulse would double the calls to the kernel.
    private const double SwitchPeriodS = 0.001;

    // Every turn ends in a real sleep, so that a real-time thread cannot take a whole core.
    private const double ShortestTurnS = 10e-6;
    private const double ShortestSleepS = 1e-6;

    // A thread that has made no turn for this long has hung. One gap between readings counts for only a part of it.
    private const double SilentS = 2;
    private const double MostCountedGapS = 0.1;

    // Above the control loop, since a late pulse can lose a step.
    private const int Priority = 50;

    // The count may trail by this much, and by what a long pause and several stalls cost at full speed.
    private const double LeastLagDeg = 5;
    private const double LongestPauseS = 2;
    private const double StallsPerSlew = 4;

    // A DM542T misses steps that come sooner after its enable.
    private const double EnableSetupS = 0.2;
    private readonly DrivenAxes<StepAxis> _axes;
    private readonly SwitchBank _switches;
    private readonly MotorEnable _enable;
    private readonly TimeProvider _time;
    private readonly Thread _thread;
    private volatile string? _fault;
    private volatile bool _closing;
    private bool _isPowered;
    private double _polledS;
    private double _wakeS;
    private long _turns;
    private long _turnsSeen;
    private double _unseenS;
    private double _readS = double.NaN;

    /// <param name="elevation">Null for a mount with an azimuth axis only.</param>
    public StepDirDrive(
        IGpio gpio,
        StepAxisWiring azimuth,
        StepAxisWiring? elevation,
        PulseShape shape,
        SwitchBank switches,
        MotorEnable enable,
        TimeProvider time
    )
    {
        StepAxisWiring[] wirings = elevation is null ? [azimuth] : [azimuth, elevation];
        foreach (var wiring in wirings)
        {
            gpio.OpenOutput(wiring.StepPin, false);
            gpio.OpenOutput(wiring.DirPin, false);
        }

        _switches = switches;
        _enable = enable;
        _time = time;
        _wakeS = time.MonotonicS();
        _axes = new(new(gpio, azimuth, shape, time), elevation is null ? null : new(gpio, elevation, shape, time));

        MaxLagDeg = wirings.Max(wiring => MostLagDeg(wiring.Limits));
        _thread = new(Run) { IsBackground = true, Name = "step pulses" };
    }

    public bool IsAbsolute => false;

    public double MaxLagDeg { get; }

    public PulseLateness Lateness { get; } = new();

    /// <summary>Powers the motors and starts the pulse thread.</summary>
    public StepDirDrive Start()
    {
        _enable.Set(true);
        _isPowered = true;
        _thread.Start();
        return this;
    }

    public MountReading Read(double nowS)
    {
        string? fault = _fault ?? (IsSilent(nowS) ? "The step pulses have stopped. Restart the controller." : null);
        return _switches.AddTo(_axes.Read(fault, positionLost: _fault is not null));
    }

    public void Follow(in Setpoint azimuth, in Setpoint elevation) => _axes.Follow(azimuth, elevation);

    public void ClearFault() => _fault = null;

    /// <summary>Lets the axes brake to rest, and turns the motors off.</summary>
    public void Dispose()
    {
        _closing = true;

        // The thread of a mount at rest may have ended already, so whether it lives says nothing of the motors.
        if (_isPowered)
        {
            _isPowered = false;
            _thread.Join(TimeSpan.FromSeconds(SilentS + _axes.All.Max(axis => axis.Limits.SlewTimeS(MaxLagDeg))));
            _enable.Set(false);
        }
    }

    /// <summary>One turn of the pulse thread. Gives the time of the next.</summary>
    internal double Turn()
    {
        double nowS = _time.MonotonicS();
        double lateS = nowS - _wakeS;
        _wakeS = nowS + (_switches.IsEmpty && !IsMoving() ? IdlePeriodS : MovingPeriodS);
        foreach (var axis in _axes.All)
        {
            axis.Advance(lateS, Lateness);
            _wakeS = Math.Min(_wakeS, axis.Ramp.DueS);
        }

        if (nowS - _polledS >= SwitchPeriodS)
        {
            _polledS = nowS;
            _switches.Poll(nowS);
        }

        _wakeS = Math.Max(_wakeS, nowS + ShortestTurnS);
        return _wakeS;
    }

    // Each stall costs a ramp's length, which an axis at full speed cannot make up until the slew ends.
    private static double MostLagDeg(AxisLimits limits) =>
        LeastLagDeg + limits.MaxSpeedDegS * (LongestPauseS + StallsPerSlew * limits.MaxSpeedDegS / limits.MaxAccelDegS2);

    private bool IsMoving() => Array.Exists(_axes.All, static axis => axis.Ramp.IsMoving);

    // Counts only time in which the caller itself ran, so that a pause of the whole process is no fault.
    private bool IsSilent(double nowS)
    {
        long turns = Volatile.Read(ref _turns);
        _unseenS = turns == _turnsSeen && nowS > _readS ? _unseenS + Math.Min(nowS - _readS, MostCountedGapS) : 0;
        _turnsSeen = turns;
        _readS = nowS;
        return _unseenS > SilentS;
    }

    private void Run()
    {
        PreciseThread.TryMakeRealTime(Priority);
        PreciseThread.Sleep(_enable.HasPins ? EnableSetupS : 0);
        _wakeS = _time.MonotonicS();
        while (!_closing || (_fault is null && IsMoving()))
        {
            try
            {
                PreciseThread.Sleep(_fault is null ? Math.Max(ShortestSleepS, Turn() - _time.MonotonicS()) : IdlePeriodS);
            }
            catch (Exception error)
            {
                _fault = $"A GPIO pin failed ({error.Message}). Check the GPIO chip, then clear the fault.";
            }

            Volatile.Write(ref _turns, _turns + 1);
        }
    }
}
