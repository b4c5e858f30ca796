using Positioner.Controller.Configuration;
using Positioner.Controller.Storage;
using Positioner.Pointing.Geometry;
using Positioner.Pointing.Orbits;
using Positioner.Pointing.Tracking;

namespace Positioner.Controller.Station;

/// <summary>
/// A whole station with no threads or sockets of its own. Whoever runs it calls <see cref="Tick"/> at 100 Hz and
/// <see cref="Supervise"/> now and then: <c>run</c> on two threads in real time, <c>simulate</c> on one in virtual time.
/// </summary>
internal sealed class GroundStation
{
    public const double SupervisePeriodS = 0.1;
    private const double ReviewPeriodS = 0.5;
    private const double SilentTickS = 0.2;

    // Less than this is a parked receiver's scatter.
    private const double LeastMoveKm = 0.01;
    private readonly ControlLoop _loop;
    private readonly FlightPlanner _planner;
    private readonly double _startS;
    private double _reviewedAtS = double.NegativeInfinity;
    private bool _wantsHoming;
    private StationCommand? _firstTrack;
    private Task<Reply>? _firstReply;

    /// <param name="dataDir">Null to store nothing.</param>
    public GroundStation(
        StationSettings settings,
        StationDevices devices,
        StationClock clock,
        Func<Catalogue> catalogue,
        string? dataDir,
        IPassSink? passes,
        Action<string> log
    )
    {
        (Settings, Devices, Clock, Catalogue, _startS, _wantsHoming) = (
            settings,
            devices,
            clock,
            catalogue,
            clock.NowS,
            settings.HomeOnStart
        );
        _firstTrack = settings.TrackOnStart;
        Warnings = new(() => clock.NowS, log);
        var stored = new StoredState(dataDir, settings.Site.Name, Warnings.Raise);
        Position = new((devices.CountsSteps ? stored : new(null, "", log)).Position, settings.Tracker.Limits);
        Calibrator = new(settings, stored.Alignment, Inbox);
        Navigator = new(settings, catalogue, Inbox, Warnings.Raise);
        Recorder = new(settings.Site, passes);
        Desk = new(this);
        Schedule = new(this, stored.Schedule);
        _planner = new(settings, Inbox);
        var tracker = new Tracker(
            settings.Tracker with
            {
                Alignment = Calibrator.Stored,
                AlignmentSigmaDeg = Calibrator.SigmaDeg,
                DriveIsAbsolute = devices.Mount.IsAbsolute,
                MaxLagDeg = devices.Mount.MaxLagDeg,
                DeadBandDeg = devices.Mount.DeadBandDeg,
                KnownPose = devices.StartPose ?? Position.Recall(),
            }
        );
        _loop = new(tracker, devices, clock, Inbox, Recorder);
    }

    public StationSettings Settings { get; }

    public StationDevices Devices { get; }

    public StationClock Clock { get; }

    public Func<Catalogue> Catalogue { get; }

    public Warnings Warnings { get; }

    public CommandInbox Inbox { get; } = new();

    public CommandDesk Desk { get; }

    public Navigator Navigator { get; }

    public ScheduleRunner Schedule { get; }

    public Calibrator Calibrator { get; }

    public PositionKeeper Position { get; }

    public PassRecorder Recorder { get; }

    public Snapshot Latest => _loop.Latest;

    /// <summary>Whether transmitting is forbidden. It is also while the tick is silent, since nothing then knows where the beam is.</summary>
    public bool GuardTransmit(in Snapshot latest)
    {
        bool isSilent = Clock.NowS - latest.Tick.NowS > SilentTickS;
        if (isSilent)
        {
            Devices.TransmitInhibit?.SetAsserted(true);
        }

        return isSilent || latest.Inhibit != InhibitReason.None;
    }

    public void Tick(double nowS) => _loop.Tick(nowS);

    /// <summary>The slow work: it may plan, and write small files.</summary>
    public void Supervise()
    {
        var snapshot = Latest;
        Clock.Poll();
        FollowPosition(snapshot.Site);
        Calibrator.Poll(snapshot);
        if (Navigator.Review(snapshot))
        {
            _planner.Poll(snapshot);
        }

        Schedule.Poll(snapshot);
        Position.Poll(snapshot);
        StartUp(snapshot);
        if (snapshot.Tick.NowS - _reviewedAtS >= ReviewPeriodS)
        {
            _reviewedAtS = snapshot.Tick.NowS;
            Diagnosis.Review(this, snapshot, snapshot.Tick.NowS - _startS);
        }
    }

    // Whatever the configuration asks for at the start gives way to anyone who has taken control.
    private void StartUp(in Snapshot snapshot)
    {
        if (Inbox.IsManual && Inbox.Controller is not null)
        {
            (_wantsHoming, _firstTrack) = (false, null);
        }

        if (_wantsHoming && snapshot.Mode == Mode.Idle)
        {
            _wantsHoming = false;
            _firstReply = snapshot.IsHomed ? null : Desk.Submit(new StationCommand.Direct(new TrackerCommand.Home()), CommandInbox.Station);
        }
        else if (
            _firstTrack is { } track
            && snapshot is { IsHomed: true, Mode: Mode.Idle or Mode.Park }
            && (track is StationCommand.TrackTarget || Catalogue().All.Count > 0)
        )
        {
            (_firstTrack, _firstReply) = (null, Desk.Submit(track, CommandInbox.Station));
        }
        else if (_firstReply is { IsCompleted: true, Result.Error: { } error })
        {
            _firstReply = null;
            Warnings.Raise($"The configured start failed. {error}");
        }
    }

    private void FollowPosition(Site present)
    {
        var site = present;
        while (Devices.Position is { } receiver && receiver.TryRead(out var fix))
        {
            Clock.Observe(fix);
            Devices.Aid?.Update(fix);
            site = new(fix.LatitudeDeg, fix.LongitudeDeg, fix.AltitudeM ?? site.AltitudeM);
        }

        if ((site.EarthFixedKm - present.EarthFixedKm).Length > LeastMoveKm)
        {
            Inbox.Post(new TrackerCommand.SetSite(site), CommandInbox.Station);
        }
    }
}
