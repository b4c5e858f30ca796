using Positioner.Controller.Configuration;
using Positioner.Controller.Station;
using Positioner.Controller.Storage;
using Positioner.Drivers;
using Positioner.Drivers.Simulation;
using Positioner.Pointing.Geometry;
using Positioner.Pointing.Orbits;
using Positioner.Pointing.Tracking;

namespace Positioner.Controller.Simulation;

/// <summary>A whole station in a simulated world, stepped in virtual time on the caller's thread.</summary>
internal sealed class SimulatedStation
{
    private const double LongStepS = 1;
    private double _superviseAtS;
    private double _quietSinceS;

    /// <param name="ntpIsSynchronized">By default it always is.</param>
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
        var devices = StationDevices.Choose(settings, null, World);
        var clock = new StationClock(
            Time,
            settings.Site.TrustClock || ntpIsSynchronized is null,
            settings.UseGnssTime,
            ntpIsSynchronized ?? (() => true)
        );
        Station = new(settings, rewire?.Invoke(devices) ?? devices, clock, catalogue, dataDir, passes, log);
        World.Source = () => Latest.Order?.Target;
        Step(0);
    }

    public VirtualTime Time { get; }

    public SimulatedWorld World { get; }

    public GroundStation Station { get; }

    public Snapshot Latest { get; private set; }

    public double NowS => Time.MonotonicS();

    public long LimitsBroken => World.Mount.Azimuth.LimitsBroken + World.Mount.Elevation.LimitsBroken;

    /// <summary>The next step's length: a tick, or a second while nothing moves, so that days pass quickly.</summary>
    public double NextStepS => NowS - _quietSinceS > LongStepS ? LongStepS : Tracker.PeriodS;

    public void Step(double stepS = Tracker.PeriodS)
    {
        Time.Advance(stepS);
        Station.Tick(NowS);
        var latest = Latest = Station.Latest;
        if (NowS >= _superviseAtS)
        {
            _superviseAtS = NowS + GroundStation.SupervisePeriodS - 1e-6;
            Station.Supervise();
            Station.Recorder.Poll();
        }

        bool waits =
            latest is { Phase: Phase.WaitingForRise, Motion.IsAtRest: true } && latest.Order?.Start - latest.Tick.Utc > 3 * LongStepS;
        _quietSinceS = (latest.IsSettled || waits) && World.AttitudeSensor is null ? _quietSinceS : NowS;
    }

    /// <summary>Hands in a command, and ticks once for its answer.</summary>
    public Reply Send(StationCommand command, string source = "scenario")
    {
        var reply = Station.Desk.Submit(command, source);
        _quietSinceS = NowS;
        Step();
        return reply.Result;
    }
}
