using Positioner.Pointing.Geometry;
using Positioner.Pointing.Mounts;

namespace Positioner.Pointing.Tracking;

/// <summary>Turns a wanted beam direction, in the base's frame, into axis angles.</summary>
internal static class AxisGoals
{
    // Within about 3 degrees of the azimuth axis, a small correction would ask for a large, fast turn.
    private const double KeyholeRadius = 0.05;

    // A turn made on the way over the top must be undone just past it, when the axis has no speed to spare. So it is given up sooner.
    private const double PassingKeyholes = 2;

    /// <summary>The plan's pose, moved by as much as the wanted direction differs from the one that the plan assumed.</summary>
    /// <param name="yawDeg">How far the base has turned from the plan's heading.</param>
    public static AxisPose AlongPlan(in Alignment alignment, AxisPose planned, Vector3d assumed, Vector3d wanted, double yawDeg)
    {
        if (assumed == wanted)
        {
            return planned;
        }

        bool flipped = planned.ElDeg > 90;
        AxisPose assumedPose = alignment.Pose(assumed, flipped);
        AxisPose wantedPose = alignment.Pose(wanted, flipped);
        double fromAxisRad = Math.Min(FromAxisRad(assumedPose), FromAxisRad(wantedPose));
        double weight = KeyholeWeight(fromAxisRad);
        double azDeg = planned.AzDeg - yawDeg + weight * Angle.Wrap180(wantedPose.AzDeg - assumedPose.AzDeg + yawDeg);
        return new(azDeg, planned.ElDeg + alignment.BestElevationDeg(wanted, azDeg) - alignment.BestElevationDeg(assumed, planned.AzDeg));
    }

    /// <summary>
    /// A pose whose beam is moved by a vector. A shift across the azimuth axis is left to the elevation axis, since to swing
    /// right round for it would cost far more than it gains.
    /// </summary>
    /// <param name="isPassing">The target moves, as in a pass.</param>
    /// <param name="keptTurnDeg">See <see cref="KeyholeTurn"/>.</param>
    public static AxisPose Shifted(in Alignment alignment, AxisPose pose, Vector3d shift, bool isPassing, double keptTurnDeg)
    {
        var wanted = (alignment.Beam(pose) + shift).Normalized();
        var exact = alignment.Pose(wanted, flipped: pose.ElDeg > 90);
        double aboutDeg = pose.AzDeg + keptTurnDeg;
        double turnDeg = Math.IEEERemainder(exact.AzDeg - aboutDeg, 180);
        double fromAxisRad = FromAxisRad(exact) * Angle.SinCos(turnDeg).Cos;
        double azDeg = aboutDeg + KeyholeWeight(isPassing ? fromAxisRad / PassingKeyholes : fromAxisRad) * turnDeg;
        return new(azDeg, alignment.BestElevationDeg(wanted, azDeg));
    }

    /// <summary>The reachable pose for a direction that is nearest the present one, or null.</summary>
    public static AxisPose? Reach(
        in Alignment alignment,
        in MountLimits limits,
        Vector3d wanted,
        bool flipped,
        double presentAzDeg,
        double slackDeg
    )
    {
        var exact = alignment.Pose(wanted, flipped);
        var pose = new AxisPose(limits.Azimuth.NearestTurn(exact.AzDeg, presentAzDeg), limits.Elevation.Clamp(exact.ElDeg));
        bool reached = limits.Elevation.IsFixed
            ? !flipped && Math.Abs(Angle.Wrap180(pose.AzDeg - exact.AzDeg)) <= slackDeg
            : pose.ToBase().AngleToDeg(exact.ToBase()) <= slackDeg;
        return reached ? pose : null;
    }

    /// <summary>Position and rate for the limiter, from the goal at both ends of a tick.</summary>
    public static MountMotion Between(AxisPose now, AxisPose next, double atS, double periodS, in MountLimits limits)
    {
        now = limits.Clamp(now);
        next = limits.Clamp(next);
        return new(new(atS, next.AzDeg, (next.AzDeg - now.AzDeg) / periodS), new(atS, next.ElDeg, (next.ElDeg - now.ElDeg) / periodS));
    }

    // The lower axis has a keyhole at each end.
    private static double FromAxisRad(AxisPose pose) => Math.Abs(90 - Math.Abs(pose.ElDeg)) * Angle.RadPerDeg;

    private static double KeyholeWeight(double fromAxisRad) => Math.Min(1, fromAxisRad * fromAxisRad / (KeyholeRadius * KeyholeRadius));
}
