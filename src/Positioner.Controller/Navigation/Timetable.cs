using Positioner.Controller.Commands;
using Positioner.Controller.State;
using Positioner.Pointing;
using Positioner.Pointing.Geometry;
using Positioner.Pointing.Orbits;
using Positioner.Pointing.Scheduling;
using Positioner.Pointing.Targets;
using Positioner.Pointing.Tracking;

namespace Positioner.Controller.Navigation;

/// <summary>The schedule's list of satellites, kept across restarts, and their booked passes.</summary>
internal sealed class Timetable
{
    private const double HorizonS = 86_400;
    private const double RebookS = 6 * 3600;
    private const double RebookAfterKm = 20;
    private const double SpareS = 30;
    private readonly StateFile<StoredSchedule> _file;
    private readonly Navigator _navigator;
    private readonly TrackerSettings _tracker;
    private readonly Lock _lock = new();
    private volatile StoredSchedule _state;
    private (IReadOnlyList<ScheduleLine> Lines, Catalogue Catalogue)? _lookedUp;
    private List<ScheduleEntry> _entries = [];
    private (List<ScheduleEntry> Entries, Tick At, Site Site)? _bookedFrom;

    public Timetable(IReadOnlyList<ScheduleLine> configured, StateFile<StoredSchedule> file, Navigator navigator, TrackerSettings tracker)
    {
        _file = file;
        _navigator = navigator;
        _tracker = tracker;
        var stored = file.Load();
        WasPaused = stored is { Paused: true };
        _state =
            stored is not null && stored.Configured.SequenceEqual(configured)
                ? stored
                : new(StoredState.Version, null, [.. configured], Paused: false);
    }

    public IReadOnlyList<ScheduleLine> Configured => _state.Configured;

    public IReadOnlyList<ScheduleLine> Lines => _state.Lines ?? _state.Configured;

    /// <summary>The stored list was paused, which tells of a stop where no order has been stored.</summary>
    public bool WasPaused { get; }

    /// <summary>The coming passes, in order. A new list stands for each change.</summary>
    public IReadOnlyList<Booking> Bookings { get; private set; } = [];

    /// <summary>Names the satellites that have no elements, if any.</summary>
    public string? Problem { get; private set; }

    public bool KnowsNone => Problem is not null && _entries.Count == 0;

    public static int Number(Booking booking) => ((SatelliteTarget)booking.Entry.Target).Elements.Number;

    /// <summary>The entries that a catalogue knows, and what to say of the rest.</summary>
    public static (List<ScheduleEntry> Entries, string? Problem) LookUp(IReadOnlyList<ScheduleLine> lines, Catalogue catalogue)
    {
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

        return (entries, unknown.Count == 0 ? null : $"The schedule leaves out {unknown.Count} of its satellites. {unknown[0]}");
    }

    /// <summary>Throws for a new satellite that is not known. One that was on the list already may stay.</summary>
    public void Replace(IReadOnlyList<ScheduleLine> lines)
    {
        lock (_lock)
        {
            foreach (string sat in lines.Select(line => line.Sat).Except(Lines.Select(line => line.Sat)))
            {
                _navigator.Catalogue.Find(sat);
            }

            _state = _state with { Lines = [.. lines] };
            _file.Save(_state);
        }
    }

    /// <summary>The next pass, once it is time to go and wait for it.</summary>
    public Booking? Due(Instant now) => Bookings is [var next, ..] && next.From - now <= _navigator.LongestSlewS + SpareS ? next : null;

    /// <param name="isRunning">The schedule is the standing order, so a pass that is being flown keeps its place.</param>
    public void Poll(in Snapshot snapshot, bool isRunning)
    {
        var source = (Lines, _navigator.Catalogue);
        if (source != _lookedUp)
        {
            _lookedUp = source;
            (_entries, Problem) = LookUp(source.Lines, source.Catalogue);
        }

        var now = snapshot.Tick;
        if (!now.ClockTrusted || (_entries.Count == 0 && Bookings.Count == 0 && ReferenceEquals(_bookedFrom?.Entries, _entries)))
        {
            return;
        }

        if (IsStillBooked(snapshot))
        {
            Bookings = Bookings is [var first, ..] && first.To <= now.Utc ? [.. Bookings.Skip(1)] : Bookings;
            return;
        }

        _bookedFrom = (_entries, now, snapshot.Site);
        var scheduler = new Scheduler(snapshot.Site, _navigator.Mask, _tracker.Limits) { HasKeepOuts = _tracker.KeepOuts.Count > 0 };
        var flown = isRunning && Bookings is [var current, ..] && current.From <= now.Utc && now.Utc < current.To ? current : null;

        // A list of its own even when empty, since a new list tells of the change.
        Bookings = new List<Booking>(scheduler.Book(_entries, now.Utc, now.Utc.AddSeconds(HorizonS), flown));
    }

    private bool IsStillBooked(in Snapshot snapshot)
    {
        if (_bookedFrom is not { } from || !ReferenceEquals(from.Entries, _entries))
        {
            return false;
        }

        double elapsedS = snapshot.Tick.NowS - from.At.NowS;
        double clockStepS = snapshot.Tick.Utc - from.At.Utc - elapsedS;
        return elapsedS < RebookS
            && Math.Abs(clockStepS) < SpareS
            && (snapshot.Site.EarthFixedKm - from.Site.EarthFixedKm).Length < RebookAfterKm;
    }
}
