using Positioner.Pointing.Geometry;
using Positioner.Pointing.Mounts;
using Positioner.Pointing.Peaking;
using Positioner.Pointing.Peaking.Ground;
using Positioner.Pointing.Planning;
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
    /// <summary>A direction this little beyond a stop, as rounding may put it, counts as reached.</summary>
    public const double ReachSlackDeg = 0.05;

    // The turn and the flip are too dear to choose afresh on every tick.
    private const double ReconsiderS = 1;

    // About one for each half minute of a low pass.
    private const int SwingSamples = 24;

    // Just under the height of the arc.
    private const double NearestGeoKm = 35_000;

    // A little more than an inclined satellite on the arc ever shows.
    private const double GeoRangeRateKmS = 0.1;

    // However wide the beam, a goal further past a stop than this is worth an unwind.
    private const double MostOverrunDeg = 5;

    private readonly CableWrap _wrap = new(mount.Limiter, Math.Min(settings.Peaking.BeamwidthDeg / 2, MostOverrunDeg));
    private readonly KeyholeTurn _keyholeTurn = new(settings.Limits, settings.Peaking.BeamwidthDeg);
    private bool _flipped;
    private double _turnCheckedAtS;
    private double _flipCheckedAtS;

    public Site Site { get; set; } = settings.Site;

    public Alignment Alignment
    {
        get;
        set => field = value with { Geometry = settings.Limits.Geometry };
    } = settings.Alignment with { Geometry = settings.Limits.Geometry };

    /// <summary>A range that hardly changes, and is that of the arc, marks a satellite on it.</summary>
    public static bool IsOnArc(in Look look) =>
        look.RangeKm is > NearestGeoKm and < GeoTarget.RadiusKm && Math.Abs(look.RangeRateKmS) < GeoRangeRateKmS;

    /// <summary>The next goal is a new one, so its turn and flip are free to choose.</summary>
    public void Restart()
    {
        _wrap.Reset();
        _keyholeTurn.Reset();
    }

    /// <summary>A pose that puts the beam on a direction, and that the keep-outs let the mount get to; or null.</summary>
    public AxisPose? Reach(Vector3d ned, double nowS, bool preferFlipped, double slackDeg = ReachSlackDeg)
    {
        var wanted = platform.BaseToSky(nowS).Inverse().Apply(ned);
        return Allowed(preferFlipped) ?? Allowed(!preferFlipped);

        AxisPose? Allowed(bool flipped)
        {
            if (AxisGoals.Reach(Alignment, settings.Limits, wanted, flipped, mount.Pose.AzDeg, slackDeg) is not { } pose)
            {
                return null;
            }

            pose = _wrap.Open(mount.Motion.Pose, pose);
            return !mount.Limiter.Forbids(pose) && mount.Limiter.Reaches(mount.Motion.Pose, pose) ? pose : null;
        }
    }

    public bool TryAim(in Tick tick, double periodS, bool isOnTarget, out Aim aim)
    {
        aim = default;
        var plan = goal.PlanAt(tick.Utc);

        // Before a pass, the mount waits where it will begin.
        var begins = plan?.Path.From ?? goal.Order?.Start ?? tick.Utc;
        double aheadS = Math.Max(0, begins - tick.Utc);
        double aheadNextS = Math.Max(periodS, aheadS);
        bool isEarly = aheadS > 0;
        if (!goal.TryLook(tick, aheadS, Site, out var look) || !goal.TryLook(tick, aheadNextS, Site, out var nextLook))
        {
            return false;
        }

        double atS = tick.NowS + periodS;
        var ned = look.Direction.ToNed();
        var nextNed = nextLook.Direction.ToNed();
        var baseToSky = platform.BaseToSky(tick.NowS);
        var frame = SkyFrame.Facing(ned);
        var geometry = GeometryOf(look, frame, frame.Across(nextNed - ned) * (Angle.DegPerRad / periodS), baseToSky);
        var beam = frame.OffsetOf(baseToSky.Apply(Alignment.Beam(mount.Pose)));
        var approach =
            isEarly || !goal.HasSource(tick) ? Approach.NoSource
            : isOnTarget ? Approach.OnTarget
            : Approach.OnTheWay;
        var nextBaseToSky = platform.BaseToSky(atS);
        var present = isEarly && goal.TryLook(tick, 0, Site, out var belowHorizon) ? belowHorizon : look;
        peaker.Step(tick.NowS, atS, geometry, beam, approach, Coming(tick, aheadS, geometry, present));

        bool changedFlip = plan is null && ChooseFlip(ned, tick.NowS);
        var correction = peaker.Correction(geometry);
        TurnForCorrection(plan, tick, geometry, correction, periodS);
        var now = Pose(plan, tick.Utc.AddSeconds(aheadS), ned, correction + peaker.Scan.Now, baseToSky, geometry.IsMoving);
        var next = Pose(plan, tick.Utc.AddSeconds(aheadNextS), nextNed, correction + peaker.Scan.Next, nextBaseToSky, geometry.IsMoving);
        bool isWaiting = goal.Order?.Start > tick.Utc;
        next = OnTurn(next, plan, tick, isWaiting, out bool changedTurn);
        now = now with { AzDeg = Angle.Nearest(now.AzDeg, next.AzDeg) };

        var believed = frame.Toward(beam - correction);
        double errorDeg = isEarly ? believed.AngleToDeg(present.Direction.ToNed()) : (beam - correction).LengthDeg;
        var motion = AxisGoals.Between(now, next, atS, periodS, settings.Limits);
        aim = new(motion, present, believed, errorDeg, isWaiting, BeganUnwinding: changedTurn || changedFlip);
        return true;
    }

    private void TurnForCorrection(FlightPlan? plan, in Tick tick, in TargetGeometry target, BeamOffset correction, double periodS)
    {
        if (correction == default || target.IsMoving || settings.Platform.IsMoving || Math.Abs(target.Leverage) > KeyholeTurn.MostLeverage)
        {
            _keyholeTurn.Reset();
            return;
        }

        var baseToSky = platform.BaseToSky(tick.NowS);
        double azDeg = Angle.Nearest(Pose(plan, tick.Utc, target.Frame.Ahead, baseToSky).AzDeg, mount.Motion.Pose.AzDeg - _keyholeTurn.Deg);
        _keyholeTurn.Follow(Alignment, azDeg, baseToSky.Inverse().Apply(target.Frame.Toward(correction)), periodS);
    }

    // Null but in the last moments before a fixed station's satellite rises.
    private ComingPass? Coming(in Tick tick, double waitS, in TargetGeometry atStart, in Look present)
    {
        double leftS = ComingPass.UnheardS(waitS, present.Direction.ElDeg, atStart.ElevationDeg);
        bool isInTime = leftS > 0 && leftS < settings.Peaking.SurveyS && waitS < settings.Peaking.TunedS;
        bool isDue = peaker.IsEnabled && isInTime && !settings.Platform.IsMoving;
        if (
            !isDue
            || !goal.TryLook(tick, waitS + ComingPass.LowPartS / 2, Site, out var halfway)
            || !goal.TryLook(tick, waitS + ComingPass.LowPartS, Site, out var end)
            || end.Direction.ElDeg < atStart.ElevationDeg
        )
        {
            return null;
        }

        var pass = new ComingPass(
            atStart.Frame.OffsetOf(halfway.Direction.ToNed()),
            atStart.Frame.OffsetOf(end.Direction.ToNed()),
            leftS,
            waitS
        );
        return pass.IsMoving ? pass : null;
    }

    private TargetGeometry GeometryOf(in Look look, in SkyFrame frame, BeamOffset rateDegS, Rotation baseToSky) =>
        new(frame, rateDegS, AntennaRight(frame, baseToSky))
        {
            Arc = Arc(frame, look),
            UpperAxisDeg = Alignment.Geometry.IsAzEl ? null : mount.Pose.ElDeg,
        };

    // On a base that stands still, the plan has chosen the turn.
    private AxisPose OnTurn(AxisPose pose, FlightPlan? plan, in Tick tick, bool isWaiting, out bool beganUnwinding)
    {
        beganUnwinding = false;
        bool turnIsPlanned = plan is not null && !settings.Platform.IsMoving;
        return turnIsPlanned
            ? _wrap.Open(mount.Motion.Pose, pose)
            : pose with
            {
                AzDeg = Wrapped(pose, plan, tick, isWaiting, out beganUnwinding),
            };
    }

    // True where the mount must go over the top, because only the other side still reaches a goal that has moved.
    private bool ChooseFlip(Vector3d ned, double nowS)
    {
        bool isNew = _wrap.NeedsChoice;
        if (!isNew && nowS - _flipCheckedAtS < ReconsiderS)
        {
            return false;
        }

        _flipCheckedAtS = nowS;
        var pose = Reach(ned, nowS, isNew ? goal.PrefersFlipped : _flipped);
        bool flipped = pose?.ElDeg > 90;
        bool mustChange = !isNew && pose is not null && flipped != _flipped && Math.Abs(pose.Value.ElDeg - 90) > ReachSlackDeg;
        _flipped = isNew || mustChange ? flipped : _flipped;
        if (mustChange)
        {
            _wrap.Reset();
        }

        return mustChange;
    }

    private BeamOffset AntennaRight(in SkyFrame frame, Rotation baseToSky) =>
        frame.Across(baseToSky.Apply(Alignment.Geometry.Beam(new(mount.Pose.AzDeg + Alignment.AzZeroDeg + 90, 0)))).Unit();

    // The arc runs square to the Earth's axis.
    private BeamOffset? Arc(in SkyFrame frame, in Look look) =>
        peaker.IsEnabled && IsOnArc(look) ? frame.Across(Vector3d.FromAzEl(0, Site.LatitudeDeg).Cross(frame.Ahead)).Unit() : null;

    private AxisPose Pose(FlightPlan? plan, Instant time, Vector3d ned, BeamOffset offset, Rotation baseToSky, bool isPassing)
    {
        var pose = Pose(plan, time, ned, baseToSky);
        if (offset == default)
        {
            return pose;
        }

        var shift = baseToSky.Inverse().Apply(SkyFrame.Facing(ned).Toward(offset) - ned) + _keyholeTurn.ToStop;
        return AxisGoals.Shifted(Alignment, pose, shift, isPassing, _keyholeTurn.Deg);
    }

    private AxisPose Pose(FlightPlan? plan, Instant time, Vector3d ned, Rotation baseToSky)
    {
        var wanted = baseToSky.Inverse().Apply(ned);
        if (plan is null)
        {
            return Alignment.Pose(wanted, _flipped);
        }

        // Should the path run out before the next comes, its last pose is still a sound one to correct from.
        var request = plan.Request;
        var planTime = time < plan.Path.To ? time : plan.Path.To;
        bool sameSky =
            planTime == time
            && !goal.IsNudged
            && ReferenceEquals(request.Target, goal.Order?.Target)
            && ReferenceEquals(request.Site, Site);
        var assumed = !sameSky && goal.TryLook(request.Target, planTime, request.Site, out var look) ? look.Direction.ToNed() : ned;
        double yawDeg = settings.Platform.IsMoving ? Attitude.FromRotation(baseToSky).YawDeg : 0;
        return AxisGoals.AlongPlan(Alignment, plan.PoseAt(planTime), request.BaseToSky.Inverse().Apply(assumed), wanted, yawDeg);
    }

    private double Wrapped(AxisPose pose, FlightPlan? plan, in Tick tick, bool isWaiting, out bool beganUnwinding)
    {
        // Before the rise an unwind costs nothing, so the turn follows the vehicle's heading.
        if (isWaiting && plan is not null && Math.Abs(tick.NowS - _turnCheckedAtS) > ReconsiderS)
        {
            _turnCheckedAtS = tick.NowS;
            bool hasTimeToUnwind = plan.Path.From - tick.Utc > settings.Limits.Azimuth.SlewTimeS(360);
            if (hasTimeToUnwind && _wrap.HasBetterTurn(Swing(plan, tick.Utc)))
            {
                _wrap.Reset();
            }
        }

        var present = mount.Motion.Pose;
        double? stayDeg = _wrap.Continue(present, pose);
        beganUnwinding = stayDeg is null && !_wrap.NeedsChoice;
        if (stayDeg is not null)
        {
            return stayDeg.Value;
        }

        bool mayTurnLater = settings.Platform.IsMoving && goal.Order is not null;
        return mayTurnLater ? _wrap.ChooseRoomiest(present, pose, Swing(plan, tick.Utc)) : _wrap.ChooseNearest(present, pose);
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
