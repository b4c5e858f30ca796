using Positioner.Controller.Commands;
using Positioner.Controller.Devices;
using Positioner.Controller.Readiness;
using Positioner.Controller.State;
using Positioner.Controller.Station;
using Positioner.Controller.Storage;
using Positioner.Drivers;
using Positioner.Drivers.Simulation;
using Positioner.Pointing.Geometry;
using Positioner.Pointing.Orbits;
using Positioner.Pointing.Peaking;
using Positioner.Pointing.Tracking;

namespace Positioner.Controller.Simulation;

/// <summary>A whole station in a simulated world, stepped in virtual time on the caller's thread.</summary>
internal sealed class SimulatedStation
{
    private const double LongStepS = 1;
    private static readonly Sender Scenario = Sender.Operator("scenario");
    private readonly Func<bool, GroundStation> _boot;
    private double _superviseAtS;
    private double _quietSinceS;

    /// <param name="dataDir">By default, what is stored stays in memory.</param>
    /// <param name="ntpIsSynchronized">By default the clock is always trusted.</param>
    public SimulatedStation(
        StationSettings settings,
        Truth truth,
        Instant start,
        Func<Catalogue> catalogue,
        Action<string> log,
        IPassSink? passes = null,
        string? dataDir = null,
        Func<bool>? ntpIsSynchronized = null,
        Func<StationDevices, StationDevices>? rewire = null
    )
    {
        Time = new(start);
        World = new(truth, settings.Site.Site, Time.TrueUtcAt);
        World.Source = () => Latest.Order?.Target;
        Audit = new(settings.Tracker, truth, World);
        IShelf shelf = dataDir is null ? new MemoryShelf() : new FolderShelf(dataDir);
        _boot = isFirst =>
        {
            bool isTrusted = settings.Site.TrustClock || ntpIsSynchronized is null;
            var clock = new StationClock(Time, isTrusted, settings.UseGnssTime, ntpIsSynchronized ?? (() => false));
            var devices = Devices(settings, truth.CountsSteps, isFirst);
            return new(settings, rewire?.Invoke(devices) ?? devices, clock, catalogue, shelf, passes, log);
        };
        Station = _boot(true);
        Step(0);
    }

    public VirtualTime Time { get; }

    public SimulatedWorld World { get; }

    public SafetyAudit Audit { get; }

    /// <summary>A new one after each power cut.</summary>
    public GroundStation Station { get; private set; }

    public Snapshot Latest { get; private set; }

    /// <summary>What an anemometer tells the station; null for none.</summary>
    public double? WindMS { get; set; }

    public double NowS => Time.MonotonicS();

    public long LimitsBroken =>
        World.Mount.Azimuth.LimitsBroken
        + World.Mount.Elevation.LimitsBroken
        + (World.PolarisationDrive?.Azimuth.LimitsBroken ?? 0)
        + Audit.KeepOutsEntered;

    /// <summary>The next step's length: a tick, or a second while nothing moves, so that days pass quickly.</summary>
    public double NextStepS => NowS - _quietSinceS > LongStepS ? LongStepS : Tracker.PeriodS;

    public void Step(double stepS = Tracker.PeriodS)
    {
        Time.Advance(stepS);
        Station.Tick(NowS);
        var latest = Latest = Station.Latest;
        Audit.Check(latest, stepS);
        if (NowS >= _superviseAtS)
        {
            _superviseAtS = NowS + GroundStation.SupervisePeriodS - 1e-6;
            if (WindMS is { } windMS)
            {
                Station.Stow.ObserveWind(NowS, windMS);
            }

            Station.Keep();
            Station.Supervise();
            Station.Recorder.Poll();
        }

        bool waits =
            latest is { Phase: Phase.WaitingForRise, Motion.IsAtRest: true }
            && latest.Order?.Start - latest.Tick.Utc > ListeningS(latest) + 3 * LongStepS;
        _quietSinceS = (latest.IsSettled || waits) && World is { AttitudeSensor: null, Imu: null } ? _quietSinceS : NowS;
    }

    /// <summary>Hands in a command, and ticks once for its answer.</summary>
    public Reply Send(StationCommand command, Sender? sender = null)
    {
        var reply = Station.Desk.Submit(command, sender ?? Scenario);
        _quietSinceS = NowS;
        Step();
        return reply.Result;
    }

    /// <summary>The axes stop dead, and after a time a new controller starts from what the old one had stored.</summary>
    public void CutPower(double offS)
    {
        World.Mount.CutPower();
        World.PolarisationDrive?.CutPower();
        Time.Advance(offS);
        World.Mount.Read(NowS);
        Station = _boot(false);
        _quietSinceS = NowS;
        Step();
    }

    // A long step gives one level, so it would starve peaking of those that it hears before a rise.
    private double ListeningS(in Snapshot latest) =>
        latest.Peaking.Stage == PeakingStage.Off ? 0 : Station.Settings.Tracker.Peaking.SurveyS;

    // Steppers start homed, to spare every scenario that. After a power cut they know only what was stored.
    private StationDevices Devices(StationSettings settings, bool countsSteps, bool isFirstStart)
    {
        var devices = settings.ChooseDevices(null, World, Time);
        return isFirstStart || !countsSteps
            ? devices with
            {
                CountsSteps = countsSteps,
            }
            : devices with
            {
                CountsSteps = true,
                StartPose = null,
                StartPolarisationDeg = null,
            };
    }
}
