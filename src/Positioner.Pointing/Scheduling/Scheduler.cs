using Positioner.Pointing.Geometry;
using Positioner.Pointing.Mounts;
using Positioner.Pointing.Passes;

namespace Positioner.Pointing.Scheduling;

/// <summary>Books passes in order of priority, then of height. Each takes the time that the earlier ones leave, less the slews.</summary>
public sealed class Scheduler(Site site, HorizonMask mask, MountLimits limits)
{
    /// <summary>A trimmed part shorter than this is not worth the slew.</summary>
    public const double ShortestPartS = 60;
    private const double SettleS = 3;

    // Passes just outside the window still shape those inside it, so the result does not depend on when it is asked for.
    private const double OverscanS = 3 * 3600;

    /// <summary>Slews may have to climb over keep-out sectors, and are given time for it.</summary>
    public bool HasKeepOuts { get; init; }

    /// <summary>The bookings that reach into a window, in order of time. The first may have begun already.</summary>
    /// <param name="current">The booking being flown. It keeps its start, and gives way only to a greater priority.</param>
    public IReadOnlyList<Booking> Book(IReadOnlyList<ScheduleEntry> entries, Instant from, Instant to, Booking? current = null)
    {
        var (first, last) = (from.AddSeconds(-OverscanS), to.AddSeconds(OverscanS));
        var wanted = entries.SelectMany(entry =>
            PassFinder
                .Find(entry.Target, site, first, last, mask.AtLeast(entry.MinElDeg))
                .Select(pass => new Booking(entry, pass.Rise ?? first, pass.Set ?? last, pass))
        );
        List<Booking> booked = [];
        foreach (
            var whole in wanted
                .OrderByDescending(b => b.Entry.Priority)
                .ThenByDescending(IsCurrent)
                .ThenByDescending(b => Math.Round(b.Pass.MaxElDeg, 1))
        )
        {
            Insert(booked, IsCurrent(whole) && current!.From <= from ? whole with { From = current.From } : whole);
        }

        return booked.FindAll(booking => booking.To > from && booking.From < to);

        bool IsCurrent(Booking whole) =>
            current?.To > from && whole.Entry.Target.Name == current.Entry.Target.Name && whole.From <= from && from < whole.To;
    }

    /// <summary>Time enough to go from one direction to another, whichever turn and flip the two passes come to need.</summary>
    public double SlewTimeS(SkyDirection from, SkyDirection to)
    {
        double longestS = Poses(from)
            .SelectMany(
                _ => Poses(to),
                (a, b) =>
                    limits.SlewTimeS(
                        a,
                        limits.Azimuth.IsContinuous && !HasKeepOuts ? b with { AzDeg = Angle.Nearest(b.AzDeg, a.AzDeg) } : b
                    )
            )
            .Max();
        return longestS
            + SettleS
            + (HasKeepOuts ? 2 * limits.Elevation.SlewTimeS(Math.Min(90, limits.Elevation.MaxDeg - limits.Elevation.MinDeg)) : 0);
    }

    private IEnumerable<AxisPose> Poses(SkyDirection direction) =>
        from flipped in (bool[])(limits.Elevation.MaxDeg > 90 ? [false, true] : [false])
        let azDeg = direction.AzDeg + (flipped ? 180 : 0)
        from turn in limits.Azimuth.IsContinuous ? [0] : Enumerable.Range(-4, 8)
        let turnedDeg = azDeg + 360 * turn

        // A pass that begins just past an end stop is awaited there.
        where
            Math.Abs(turnedDeg - limits.Azimuth.Clamp(turnedDeg))
            <= Math.Max(30, (360 - limits.Azimuth.MaxDeg + limits.Azimuth.MinDeg) / 2 + 1)
        select limits.Clamp(new(turnedDeg, flipped ? 180 - direction.ElDeg : direction.ElDeg));

    private void Insert(List<Booking> booked, Booking whole)
    {
        for (int next = booked.FindLastIndex(other => other.To <= whole.From) + 1; next <= booked.Count; next++)
        {
            var (before, after) = (next > 0 ? booked[next - 1] : null, next < booked.Count ? booked[next] : null);
            if (before?.To >= whole.To)
            {
                return;
            }

            var part = whole with
            {
                From = before is null ? whole.From : Clear(whole, whole.From, before, before.To, 1),
                To = after is null ? whole.To : Clear(whole, whole.To, after, after.From, -1),
            };
            if (part == whole || part.To - part.From >= ShortestPartS)
            {
                booked.Insert(next++, part);
            }
        }
    }

    // Moves one end of a pass away from a neighbour's, until the slew between them fits.
    private Instant Clear(Booking whole, Instant end, Booking neighbour, Instant edge, int sign)
    {
        var there = DirectionOf(neighbour, edge);
        while (SlewTimeS(there, DirectionOf(whole, sign * (end - edge) > 0 ? end : edge)) is var slewS && sign * (end - edge) < slewS)
        {
            end = edge.AddSeconds(sign * Math.Ceiling(slewS + 0.001));
        }

        return end;
    }

    private SkyDirection DirectionOf(Booking booking, Instant time) =>
        booking.Entry.Target.TryLook(time, site, out var look) ? look.Direction : default;
}
