using Positioner.Controller.Configuration;
using Positioner.Pointing;
using Positioner.Pointing.Geometry;
using Positioner.Pointing.Orbits;
using Positioner.Pointing.Passes;
using Positioner.Pointing.Targets;
using Positioner.Pointing.Tracking;

namespace Positioner.Controller.Station;

/// <summary>Turns a target into an order for its next pass, and renews that order when elements, clock or site change.</summary>
internal sealed class Navigator(StationSettings settings, Func<Catalogue> catalogue, CommandInbox inbox, Action<string> warn)
{
    private const double SearchDays = 7;
    private const double RenewAfterKm = 5;

    // On a vehicle, a slower target is better served by the cable-wrap rule than by a plan.
    private const double LongestPlannedVehiclePassS = 3600;
    private long _lastId;
    private Site? _renewedAt;
    private Task _renewal = Task.CompletedTask;

    /// <summary>The horizon that passes are found against: the mask, and no lower than the mount can look.</summary>
    public HorizonMask Mask { get; } =
        settings.Tracker.Limits.Elevation is { IsFixed: false, MinDeg: > 0 } elevation
            ? settings.Planning.Mask.AtLeast(elevation.MinDeg)
            : settings.Planning.Mask;

    public double LongestSlewS { get; } =
        new[] { settings.Tracker.Limits.Azimuth, settings.Tracker.Limits.Elevation }.Max(axis =>
            axis.SlewTimeS(axis.IsContinuous ? 180 : axis.MaxDeg - axis.MinDeg)
        );

    /// <summary>Throws <see cref="BadInputException"/> for a target that cannot be followed.</summary>
    public TrackOrder Order(ITarget target, double? frequencyMhz, Tick now, Site site) =>
        Find(
            new(Interlocked.Increment(ref _lastId), target, default, null, NeedsPlan: true, frequencyMhz ?? settings.Site.FrequencyMhz),
            now,
            site
        );

    /// <summary>An order for a part of a pass that the schedule has booked.</summary>
    public TrackOrder Booked(ITarget target, double? frequencyMhz, Instant start, Instant end) =>
        new(Interlocked.Increment(ref _lastId), target, start, end, NeedsPlan(start, end), frequencyMhz ?? settings.Site.FrequencyMhz);

    /// <summary>True where the order is fit to plan for.</summary>
    public bool Review(in Snapshot snapshot)
    {
        if (snapshot.Order is not { Target: not GeoTarget } order || !snapshot.Tick.ClockTrusted || !_renewal.IsCompleted)
        {
            // A slot is where it is at any time, so a step of the clock changes only when its log begins.
            if (snapshot is { Order.Target: GeoTarget, OrderIsStale: true } && _renewal.IsCompleted)
            {
                _renewal = inbox.Post(new TrackerCommand.Renew(snapshot.Order), CommandInbox.Station);
            }

            return false;
        }

        var target = Newest(order.Target);
        bool moved = (snapshot.Site.EarthFixedKm - (_renewedAt ??= snapshot.Site).EarthFixedKm).Length > RenewAfterKm;
        bool untimed = snapshot.OrderIsStale || order.Start == default;
        if (!untimed && !moved && ReferenceEquals(target, order.Target))
        {
            return true;
        }

        _renewedAt = snapshot.Site;
        _renewal = inbox.Post(Renewal(order with { Target = target }, snapshot, untimed), CommandInbox.Station);
        return false;
    }

    private TrackerCommand Renewal(TrackOrder order, in Snapshot snapshot, bool untimed)
    {
        try
        {
            // The schedule keeps its own times, and books again by itself.
            bool isBooked = inbox.Controller == CommandInbox.Schedule;
            return isBooked && untimed
                ? new TrackerCommand.Abandon(order.Id)
                : new TrackerCommand.Renew(isBooked ? order : Find(order, snapshot.Tick, snapshot.Site));
        }
        catch (BadInputException error)
        {
            warn($"{error.Message} The mount parks.");
            return new TrackerCommand.Abandon(order.Id);
        }
    }

    private TrackOrder Find(TrackOrder order, Tick now, Site site)
    {
        var target = order.Target;
        if (target is GeoTarget)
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

    private bool NeedsPlan(Instant start, Instant? end) => !settings.Tracker.Platform.IsMoving || end - start < LongestPlannedVehiclePassS;

    private ITarget Newest(ITarget target) =>
        target is SatelliteTarget { Elements: var used } && catalogue().TryGet(used.Number) is { } newest && newest.Epoch > used.Epoch
            ? new SatelliteTarget(newest)
            : target;
}
