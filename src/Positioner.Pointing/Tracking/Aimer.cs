using Positioner.Pointing.Geometry;
using Positioner.Pointing.Mounts;
using Positioner.Pointing.Peaking;
using Positioner.Pointing.Platform;
using Positioner.Pointing.Targets;

namespace Positioner.Pointing.Tracking;

/// <summary>The goal for the limiter, and what went into it.</summary>
/// <param name="Beam">The beam now, in north-east-down, less the learnt correction.</param>
internal readonly record struct Aim(MountMotion Goal, Look Target, Vector3d Beam, double ErrorDeg, bool IsWaiting, bool BeganUnwinding);

/// <summary>
/// The chain from sky to axes: target, learnt correction and dither, platform attitude, alignment, planned path.
/// It is worked for both ends of the tick, and the difference is the rate fed forward.
/// </summary>
internal sealed class Aimer(TrackerSettings settings, Goal goal, Mount mount, PlatformState platform, Peaker peaker)
{
    private const double ReachSlackDeg = 0.05;
    private const int SwingSamples = 24;

    private const double NearestGeoKm = 35_000;
    private const double GeoRangeRateKmS = 0.1;
    private readonly CableWrap _wrap = new(settings.Limits.Azimuth, Math.Min(settings.Peaking.BeamwidthDeg / 2, 5));
    private bool _flipped;
    private double _turnCheckedAtS;

    public Site Site { get; set; } = settings.Site;

    public Alignment Alignment { get; set; } = settings.Alignment;

    /// <summary>The next goal is a new one, so its turn and flip are free to choose.</summary>
    public void Restart() => _wrap.Reset();

    /// <summary>A pose that puts the beam on a direction and is outside the keep-outs, or null.</summary>
    public AxisPose? Reach(Vector3d ned, double nowS, bool preferFlipped, double slackDeg = ReachSlackDeg)
    {
        var wanted = platform.BaseToSky(nowS).Inverse().Apply(ned);
        return Allowed(preferFlipped) ?? Allowed(!preferFlipped);

        AxisPose? Allowed(bool flipped) =>
            AxisGoals.Reach(Alignment, settings.Limits, wanted, flipped, mount.Pose.AzDeg, slackDeg) is { } pose
            && !mount.Limiter.Forbids(pose)
                ? pose
                : null;
    }

    public bool TryAim(in Tick tick, double periodS, bool isOnTarget, out Aim aim)
    {
        aim = default;
        var plan = goal.PlanAt(tick.Utc);
        var begins = plan?.Path.From ?? goal.Order?.Start ?? tick.Utc;
        double aheadS = Math.Max(0, begins - tick.Utc),
            aheadNextS = Math.Max(periodS, aheadS),
            atS = tick.NowS + periodS;
        if (!goal.TryLook(tick, aheadS, Site, out var look) || !goal.TryLook(tick, aheadNextS, Site, out var nextLook))
        {
            return false;
        }

        Vector3d ned = look.Direction.ToNed(),
            nextNed = nextLook.Direction.ToNed();
        Rotation baseToSky = platform.BaseToSky(tick.NowS),
            nextBaseToSky = platform.BaseToSky(atS);
        var frame = SkyFrame.Facing(ned);
        var geometry = new TargetGeometry(frame, frame.Across(nextNed - ned) * (Angle.DegPerRad / periodS), AntennaRight(frame, baseToSky))
        {
            Arc = Arc(frame, look),
        };
        var beam = frame.OffsetOf(baseToSky.Apply(Alignment.Beam(mount.Pose)));
        var approach =
            aheadS > 0 || !goal.HasSource(tick) ? Approach.NoSource
            : isOnTarget ? Approach.OnTarget
            : Approach.OnTheWay;
        peaker.Step(tick.NowS, atS, geometry, beam, approach);

        var correction = peaker.Correction(geometry);
        var now = Pose(plan, tick.Utc.AddSeconds(aheadS), ned, correction + peaker.Scan.Now, baseToSky, tick.NowS);
        var next = Pose(plan, tick.Utc.AddSeconds(aheadNextS), nextNed, correction + peaker.Scan.Next, nextBaseToSky, tick.NowS);

        bool isWaiting = goal.Order?.Start > tick.Utc,
            beganUnwinding = false;
        if (plan is null || settings.Platform.IsMoving)
        {
            next = next with { AzDeg = Wrapped(next.AzDeg, plan, tick, isWaiting, out beganUnwinding) };
        }

        now = now with { AzDeg = Angle.Nearest(now.AzDeg, next.AzDeg) };
        var believed = frame.Toward(beam - correction);
        if (aheadS > 0 && goal.TryLook(tick, 0, Site, out var present))
        {
            look = present;
        }

        double errorDeg = aheadS > 0 ? believed.AngleToDeg(look.Direction.ToNed()) : (beam - correction).LengthDeg;
        aim = new(AxisGoals.Between(now, next, atS, periodS, settings.Limits), look, believed, errorDeg, isWaiting, beganUnwinding);
        return true;
    }

    private BeamOffset AntennaRight(in SkyFrame frame, Rotation baseToSky) =>
        frame.Across(baseToSky.Apply(Vector3d.FromAzEl(mount.Pose.AzDeg + Alignment.AzZeroDeg + 90, 0))).Unit();

    // The arc runs square to the Earth's axis. A range that hardly changes, and is that of the arc, marks a satellite on it.
    private BeamOffset? Arc(in SkyFrame frame, in Look look) =>
        look.RangeKm is > NearestGeoKm and < GeoTarget.RadiusKm && Math.Abs(look.RangeRateKmS) < GeoRangeRateKmS
            ? frame.Across(Vector3d.FromAzEl(0, Site.LatitudeDeg).Cross(frame.Ahead)).Unit()
            : null;

    private AxisPose Pose(FlightPlan? plan, Instant time, Vector3d ned, BeamOffset offset, Rotation baseToSky, double nowS)
    {
        var pose = Pose(plan, time, ned, baseToSky, nowS);
        return offset == default
            ? pose
            : AxisGoals.Shifted(Alignment, pose, baseToSky.Inverse().Apply(SkyFrame.Facing(ned).Toward(offset) - ned));
    }

    private AxisPose Pose(FlightPlan? plan, Instant time, Vector3d ned, Rotation baseToSky, double nowS)
    {
        var wanted = baseToSky.Inverse().Apply(ned);
        if (plan is null)
        {
            _flipped = _wrap.NeedsChoice ? Reach(ned, nowS, goal.PrefersFlipped)?.ElDeg > 90 : _flipped;
            return Alignment.Pose(wanted, _flipped);
        }

        // Should the path run out before the next comes, its last pose is still a sound one to correct from.
        var request = plan.Request;
        var planTime = time < plan.Path.To ? time : plan.Path.To;
        bool sameSky = planTime == time && ReferenceEquals(request.Target, goal.Order?.Target) && ReferenceEquals(request.Site, Site);
        var assumed = !sameSky && goal.TryLook(request.Target, planTime, request.Site, out var look) ? look.Direction.ToNed() : ned;
        double yawDeg = settings.Platform.IsMoving ? Attitude.FromRotation(baseToSky).YawDeg : 0;
        return AxisGoals.AlongPlan(Alignment, plan.PoseAt(planTime), request.BaseToSky.Inverse().Apply(assumed), wanted, yawDeg);
    }

    private double Wrapped(double azDeg, FlightPlan? plan, in Tick tick, bool isWaiting, out bool beganUnwinding)
    {
        // Before the rise an unwind costs nothing, so the turn follows the vehicle's heading.
        if (isWaiting && plan is not null && Math.Abs(tick.NowS - _turnCheckedAtS) > 1)
        {
            _turnCheckedAtS = tick.NowS;
            if (plan.Path.From - tick.Utc > settings.Limits.Azimuth.SlewTimeS(360) && _wrap.HasBetterTurn(Swing(plan, tick.Utc)))
            {
                _wrap.Reset();
            }
        }

        double? stayDeg = _wrap.Continue(azDeg);
        beganUnwinding = stayDeg is null && !_wrap.NeedsChoice;
        return stayDeg
            ?? (
                settings.Platform.IsMoving && goal.Order is not null
                    ? _wrap.ChooseRoomiest(azDeg, mount.Pose.AzDeg, Swing(plan, tick.Utc))
                    : _wrap.ChooseNearest(azDeg, mount.Pose.AzDeg)
            );
    }

    // How far the rest of the pass takes the azimuth axis to either side, if the vehicle holds its heading.
    private static (double Least, double Most) Swing(FlightPlan? plan, Instant from)
    {
        (double Least, double Most) swingDeg = default;
        for (int i = 1; plan is not null && i <= SwingSamples; i++)
        {
            var start = from > plan.Path.From ? from : plan.Path.From;
            double turnDeg = plan.PoseAt(start.AddSeconds((plan.Path.To - start) * i / SwingSamples)).AzDeg - plan.PoseAt(start).AzDeg;
            swingDeg = (Math.Min(swingDeg.Least, turnDeg), Math.Max(swingDeg.Most, turnDeg));
        }

        return swingDeg;
    }
}
