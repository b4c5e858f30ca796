using Positioner.Pointing.Mounts;

namespace Positioner.Drivers.Axes.Hamlib;

/// <summary>Turns a smooth path into the few positions that a rotator with relays can follow.</summary>
internal sealed class RotatorPacer(RotatorOptions options, AxisPose start)
{
    private const double ResolutionDeg = 0.01;
    private MountMotion _previous;

    public AxisPose Commanded { get; private set; } = start;

    /// <summary>The position to send now, if any.</summary>
    public AxisPose? Next(in MountMotion motion)
    {
        var aim = new AxisPose(
            Aim(motion.Azimuth, _previous.Azimuth, options.Limits.Azimuth),
            Aim(motion.Elevation, _previous.Elevation, options.Limits.Elevation)
        );
        bool settled = motion.IsAtRest && _previous.IsAtRest && motion.Pose == _previous.Pose;
        bool untouched = motion.IsAtRest && Distance(motion.Pose, Commanded) < ResolutionDeg;
        _previous = motion;

        // The end of a move is sent whatever the dead band.
        return !untouched && Distance(aim, Commanded) >= (settled ? ResolutionDeg : Math.Max(ResolutionDeg, options.DeadBandDeg))
            ? Commanded = aim
            : null;
    }

    public static double Distance(AxisPose a, AxisPose b) => Math.Max(Math.Abs(a.AzDeg - b.AzDeg), Math.Abs(a.ElDeg - b.ElDeg));

    // Only steady tracking is led. A slew that was led would overshoot its end.
    private double Aim(in Setpoint now, in Setpoint before, in AxisLimits limits)
    {
        bool tracking =
            Math.Abs(now.RateDegS) < 0.9 * limits.MaxSpeedDegS && Math.Abs(now.RateDegS - before.RateDegS) < 0.1 * Math.Abs(now.RateDegS);
        double aimDeg = tracking ? now.PositionDeg + now.RateDegS * options.LeadS : now.StopDeg(limits.MaxAccelDegS2);
        return Math.Clamp(aimDeg, Math.Min(limits.MinDeg, now.PositionDeg), Math.Max(limits.MaxDeg, now.PositionDeg));
    }
}
