using Positioner.Drivers.Axes;
using Positioner.Pointing.Tracking;

namespace Positioner.Controller.Station;

/// <summary>The answer to a command.</summary>
/// <param name="Error">Why it was refused, with the cure; null where it was obeyed.</param>
internal readonly record struct Reply(string? Error = null)
{
    public bool Ok => Error is null;
}

/// <summary>The one queue between every front end and the tick. It also knows who is in control.</summary>
internal sealed class CommandInbox
{
    public const string Schedule = "schedule";

    /// <summary>Another station, whose target this one follows.</summary>
    public const string Field = "field";

    /// <summary>The source of the station's own housekeeping, which takes control from nobody.</summary>
    public const string Station = "station";
    private const int Capacity = 128;
    private readonly Queue<Letter> _waiting = new();
    private readonly List<(Letter Letter, string? Refusal)> _delivered = new(2 * Capacity);
    private readonly Lock _lock = new();
    private readonly StopHold _hold = new();
    private double _nowS;
    private Letter? _lastPosted;
    private bool _isClosed;

    /// <summary>The source of the last move or stop that was obeyed.</summary>
    public string? Controller { get; private set; }

    /// <summary>A manual command has taken over, and the schedule is refused until it is resumed.</summary>
    public bool IsManual { get; set; }

    public Task<Reply> Post(TrackerCommand command, string source)
    {
        lock (_lock)
        {
            if (_hold.Refuses(command, source, _nowS))
            {
                return Task.FromResult(new Reply(StopHold.Refusal));
            }

            bool isFull = _waiting.Count >= Capacity;
            if (isFull && command is TrackerCommand.Stop && _lastPosted is { Command: TrackerCommand.Stop } sameStop)
            {
                return sameStop.Reply.Task;
            }

            if (command is not TrackerCommand.Stop && (_isClosed || (isFull && source != Station)))
            {
                return Task.FromResult(
                    new Reply(_isClosed ? "The controller is shutting down." : "Too many commands are waiting. Send fewer.")
                );
            }

            _waiting.Enqueue(_lastPosted = new(command, source, new(TaskCreationOptions.RunContinuationsAsynchronously)));
            return _lastPosted.Reply.Task;
        }
    }

    /// <summary>Stops the mount for good: from now on nothing but a stop is taken.</summary>
    public Task<Reply> Close()
    {
        lock (_lock)
        {
            _isClosed = true;
            return Post(new TrackerCommand.Stop(), Station);
        }
    }

    /// <summary>On the tick.</summary>
    public void Deliver(Tracker tracker, IMountDrive drive)
    {
        lock (_lock)
        {
            _nowS = tracker.Snapshot.Tick.NowS is var nowS and not double.NaN ? nowS : 0;
            while (_waiting.TryDequeue(out var letter))
            {
                string? refusal =
                    letter.Source is Schedule or Field && IsManual ? "A manual command has taken over." : tracker.Apply(letter.Command);
                _delivered.Add((letter, refusal));
                if (refusal is null && letter.Command is TrackerCommand.ClearFault)
                {
                    drive.ClearFault();
                }
                else if (refusal is null && letter.Source != Station && letter.Command is TrackerCommand.Move or TrackerCommand.Stop)
                {
                    Controller = letter.Source;

                    // Homing is upkeep: the schedule goes on after it.
                    IsManual |= letter.Source is not (Schedule or Field) && letter.Command is not TrackerCommand.Home;
                }
            }
        }
    }

    /// <summary>On the tick.</summary>
    public void Answer()
    {
        foreach (var (letter, refusal) in _delivered)
        {
            letter.Reply.SetResult(new(refusal));
        }

        _delivered.Clear();
    }

    private sealed record Letter(TrackerCommand Command, string Source, TaskCompletionSource<Reply> Reply);
}
