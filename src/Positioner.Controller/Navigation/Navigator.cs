using Positioner.Controller.Commands;
using Positioner.Controller.Configuration;
using Positioner.Pointing;
using Positioner.Pointing.Geometry;
using Positioner.Pointing.Orbits;
using Positioner.Pointing.Passes;
using Positioner.Pointing.Scheduling;
using Positioner.Pointing.Targets;
using Positioner.Pointing.Tracking;

namespace Positioner.Controller.Navigation;

/// <summary>Turns a target into an order for its next pass, and renews that order when elements, clock or site change.</summary>
internal sealed class Navigator(
    SiteSettings station,
    TrackerSettings tracker,
    HorizonMask mask,
    Func<Catalogue> catalogue,
    Action<string> warn
)
{
    private const double SearchDays = 7;
    private const double RenewAfterKm = 5;

    // On a vehicle, a slower target is better served by the cable-wrap rule than by a plan.
    private const double LongestPlannedVehiclePassS = 3600;
    private long _lastId;
    private Site? _renewedAt;

    public Catalogue Catalogue => catalogue();

    /// <summary>The horizon that passes are found against: the mask, and no lower than the mount can look.</summary>
    public HorizonMask Mask { get; } =
        tracker.Limits.Elevation is { IsFixed: false, MinDeg: > 0 } elevation ? mask.AtLeast(elevation.MinDeg) : mask;

    public double LongestSlewS { get; } =
        new[] { tracker.Limits.Azimuth, tracker.Limits.Elevation }.Max(axis =>
            axis.SlewTimeS(axis.IsContinuous ? 180 : axis.MaxDeg - axis.MinDeg)
        );

    /// <summary>Throws <see cref="BadInputException"/> for a target that cannot be followed.</summary>
    public TrackOrder Order(StationCommand.Track track, Tick now, Site site)
    {
        var target = Newest(track.Resolve(Catalogue));
        return Find(new(NextId(), target, default, null, NeedsPlan: true, track.FrequencyMhz ?? station.FrequencyMhz), now, site);
    }

    /// <summary>An order for a part of a pass that the schedule has booked.</summary>
    public TrackOrder Booked(Booking booking)
    {
        double? frequencyMhz = booking.Entry.FrequencyMhz ?? station.FrequencyMhz;
        return new(NextId(), booking.Entry.Target, booking.From, booking.To, NeedsPlan(booking.From, booking.To), frequencyMhz);
    }

    /// <summary>The command that brings the tracker's order up to date; null where it is.</summary>
    /// <param name="isBooked">The schedule keeps its own times, and books again by itself.</param>
    public TrackerCommand? Renewal(in Snapshot snapshot, bool isBooked)
    {
        if (snapshot.Order is not { Target.NeedsClock: true } order)
        {
            // A slot is where it is at any time, so a step of the clock changes only when its log begins.
            return snapshot is { Order: { } slot, OrderIsStale: true } ? new TrackerCommand.Renew(slot) : null;
        }

        var target = Newest(order.Target);
        _renewedAt ??= snapshot.Site;
        bool hasMoved = (snapshot.Site.EarthFixedKm - _renewedAt.EarthFixedKm).Length > RenewAfterKm;
        bool isUntimed = snapshot.OrderIsStale || order.Start == default;
        if (!snapshot.Tick.ClockTrusted || (!isUntimed && !hasMoved && ReferenceEquals(target, order.Target)))
        {
            return null;
        }

        _renewedAt = snapshot.Site;
        order = order with { Target = target };
        try
        {
            return new TrackerCommand.Renew(isBooked ? order : Find(order, snapshot.Tick, snapshot.Site));
        }
        catch (BadInputException error)
        {
            warn($"{error.Message} The mount parks.");
            return new TrackerCommand.Abandon(order.Id);
        }
    }

    private long NextId() => Interlocked.Increment(ref _lastId);

    private TrackOrder Find(TrackOrder order, Tick now, Site site)
    {
        var target = order.Target;
        if (!target.NeedsClock)
        {
            return target.TryLook(now.Utc, site, out var look) && look.Direction.ElDeg >= Mask.ElevationAt(look.Direction.AzDeg)
                ? order with
                {
                    NeedsPlan = false,
                }
                : throw new BadInputException($"{target.Name} is below this site's horizon. Choose a slot nearer the site's longitude.");
        }

        if (!now.ClockTrusted)
        {
            // With no start, the order waits to be renewed.
            return order;
        }

        if (target is SatelliteTarget satellite && satellite.WhyNoPosition(now.Utc) is { } reason)
        {
            throw new BadInputException(reason);
        }

        var pass = PassFinder.Find(target, site, now.Utc, now.Utc.AddSeconds(SearchDays * 86_400), Mask).FirstOrDefault()
            ?? throw new BadInputException(
                $"{target.Name} does not rise here in the next {SearchDays} days. Check the site and the elements."
            );
        var start = pass.Rise ?? now.Utc;
        return order with { Start = start, End = pass.Set, NeedsPlan = NeedsPlan(start, pass.Set) };
    }

    private bool NeedsPlan(Instant start, Instant? end) => !tracker.Platform.IsMoving || end - start < LongestPlannedVehiclePassS;

    // A set may be corrected with its epoch unchanged.
    private ITarget Newest(ITarget target) =>
        target is SatelliteTarget { Elements: var used }
        && Catalogue.TryGet(used.Number) is { } newest
        && newest.Epoch >= used.Epoch
        && newest != used
            ? new SatelliteTarget(newest)
            : target;
}
