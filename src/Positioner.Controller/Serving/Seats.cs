namespace Positioner.Controller.Serving;

/// <summary>
/// Limits a server's connections without ever turning a newcomer away, since it may bring a stop. The one that has been
/// silent longest makes room, and those that have never spoken go first.
/// </summary>
internal sealed class Seats(int most)
{
    private readonly List<Seat> _taken = [];

    public int Count => _taken.Count;

    /// <param name="evict">Closes the connection. It may be called just after the connection has ended.</param>
    public Seat Take(Action evict)
    {
        Seat seat = new(this, evict);
        Seat? leaving;
        lock (_taken)
        {
            // The newest quarter are spared, or busy clients could keep every newcomer from its first word.
            leaving = _taken.Count < most ? null : _taken.Take(most - most / 4).MinBy(other => other.Rank);
            _taken.Remove(leaving!);
            _taken.Add(seat);
        }

        leaving?.Evict();
        return seat;
    }

    internal sealed class Seat(Seats seats, Action evict) : IDisposable
    {
        // Having spoken counts for this much over having only arrived.
        private const long CreditMs = 60_000;

        public long Rank { get; private set; } = Environment.TickCount64;

        public Action Evict => evict;

        public void NoteRequest() => Rank = Environment.TickCount64 + CreditMs;

        public void Dispose()
        {
            lock (seats._taken)
            {
                seats._taken.Remove(this);
            }
        }
    }
}
