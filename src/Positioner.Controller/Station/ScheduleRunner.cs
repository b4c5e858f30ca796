using Positioner.Controller.Files;
using Positioner.Pointing;
using Positioner.Pointing.Geometry;
using Positioner.Pointing.Orbits;
using Positioner.Pointing.Scheduling;
using Positioner.Pointing.Targets;
using Positioner.Pointing.Tracking;

namespace Positioner.Controller.Station;

/// <summary>Books the listed satellites' passes, and hands each to the tracker in time to be waiting for it.</summary>
internal sealed class ScheduleRunner
{
    private const double HorizonS = 86_400;
    private const double RebookS = 6 * 3600;
    private const double RebookAfterKm = 20;
    private const double SpareS = 30;
    private const double RetryS = 5;
    private readonly GroundStation _station;
    private readonly StateFile<StoredSchedule> _file;
    private readonly ScheduleLine[] _configured;
    private readonly Lock _lock = new();
    private StoredSchedule _state;
    private (IReadOnlyList<ScheduleLine> Lines, Catalogue Catalogue, Tick At, Site Site)? _bookedFrom;
    private double _sentAtS = double.NegativeInfinity;

    public ScheduleRunner(GroundStation station, StateFile<StoredSchedule> file)
    {
        (_station, _file, _configured) = (station, file, [.. station.Settings.Schedule]);
        _state =
            file.Load() is { } stored && stored.Configured.SequenceEqual(_configured)
                ? stored
                : new(StoredState.Version, null, _configured, Paused: false);
        station.Inbox.IsManual = _state.Paused;
    }

    public IReadOnlyList<ScheduleLine> Lines => _state.Lines ?? _configured;

    /// <summary>The coming passes, in order. A new list stands for each change.</summary>
    public IReadOnlyList<Booking> Bookings { get; private set; } = [];

    public static int Number(Booking booking) => ((SatelliteTarget)booking.Entry.Target).Elements.Number;

    /// <summary>Replaces the list, and sets it running. Throws for a satellite that is not known.</summary>
    public void Replace(IReadOnlyList<ScheduleLine> lines)
    {
        foreach (var line in lines)
        {
            _station.Catalogue().Find(line.Sat);
        }

        lock (_lock)
        {
            _station.Inbox.IsManual &= lines.Count == 0;
            _file.Save(_state = _state with { Lines = [.. lines], Paused = _station.Inbox.IsManual });
        }
    }

    public void Resume() =>
        _station.Inbox.IsManual =
            Lines.Count > 0 || _station.Settings.Field.Follow is not null
                ? false
                : throw new BadInputException(
                    "There is no schedule to resume. Add [[schedule]] to the configuration, or send a schedule command."
                );

    public void Poll(in Snapshot snapshot)
    {
        lock (_lock)
        {
            if (Lines.Count > 0 && _state.Paused != _station.Inbox.IsManual)
            {
                _file.Save(_state = _state with { Paused = !_state.Paused });
            }
        }

        if (!snapshot.Tick.ClockTrusted || (Lines.Count == 0 && _bookedFrom is null && Bookings.Count == 0))
        {
            return;
        }

        Book(snapshot);
        if (
            !_station.Inbox.IsManual
            && snapshot is { IsHomed: true, Mode: not (Mode.Fault or Mode.Home) }
            && snapshot.Tick.NowS - _sentAtS >= RetryS
            && Next(snapshot) is { } command
        )
        {
            _sentAtS = snapshot.Tick.NowS;
            _station.Desk.Submit(new StationCommand.Direct(command), CommandInbox.Schedule);
        }
    }

    private TrackerCommand? Next(in Snapshot snapshot)
    {
        bool isOurs = _station.Inbox.Controller == CommandInbox.Schedule;
        if (Bookings is not [var next, ..] || next.From - snapshot.Tick.Utc > _station.Navigator.LongestSlewS + SpareS)
        {
            return snapshot.Mode == Mode.Park || (Lines.Count == 0 && !isOurs) ? null : new TrackerCommand.Park();
        }

        // Fresh elements move a pass by a second or two, which is no reason to begin it again.
        bool isUnderWay =
            isOurs
            && snapshot.Order is { Target: SatelliteTarget followed } order
            && followed.Elements.Number == Number(next)
            && Math.Abs(order.End - next.To ?? 0) < SpareS;
        return isUnderWay || next.To - snapshot.Tick.Utc < SpareS / 3
            ? null
            : new TrackerCommand.Track(_station.Navigator.Booked(next.Entry.Target, next.Entry.FrequencyMhz, next.From, next.To));
    }

    private void Book(in Snapshot snapshot)
    {
        var (lines, catalogue, now) = (Lines, _station.Catalogue(), snapshot.Tick);
        if (
            _bookedFrom is { } from
            && ReferenceEquals(from.Lines, lines)
            && ReferenceEquals(from.Catalogue, catalogue)
            && now.NowS - from.At.NowS < RebookS
            && Math.Abs(now.Utc - from.At.Utc - (now.NowS - from.At.NowS)) < SpareS
            && (snapshot.Site.EarthFixedKm - from.Site.EarthFixedKm).Length < RebookAfterKm
        )
        {
            Bookings = Bookings is [var first, ..] && first.To <= now.Utc ? [.. Bookings.Skip(1)] : Bookings;
            return;
        }

        _bookedFrom = (lines, catalogue, now, snapshot.Site);
        List<string> unknown = [];
        List<ScheduleEntry> entries = [];
        foreach (var line in lines)
        {
            try
            {
                entries.Add(new(new SatelliteTarget(catalogue.Find(line.Sat)), line.Priority, line.MinElDeg, line.FrequencyMhz));
            }
            catch (BadInputException error)
            {
                unknown.Add(error.Message);
            }
        }

        _station.Warnings.Set(
            "schedule",
            unknown.Count == 0 ? null : $"The schedule leaves out {unknown.Count} of its satellites. {unknown[0]}"
        );
        var tracker = _station.Settings.Tracker;
        var scheduler = new Scheduler(snapshot.Site, _station.Navigator.Mask, tracker.Limits) { HasKeepOuts = tracker.KeepOuts.Count > 0 };
        var flown =
            Bookings is [var current, ..] && current.From <= now.Utc && now.Utc < current.To && !_station.Inbox.IsManual ? current : null;
        Bookings = scheduler.Book(entries, now.Utc, now.Utc.AddSeconds(HorizonS), flown);
    }
}
