using Positioner.Pointing.Mounts;

namespace Positioner.Pointing.Peaking;

/// <summary>How briskly and how finely the beam can be moved about the target, and how often the level is measured.</summary>
internal readonly record struct Agility(Briskness Across, Briskness Upward, double DeadBandDeg, double LevelIntervalS)
{
    // The rest of each limit is left for catching up.
    private const double UsableShare = 0.93;

    // In the keyhole nothing is to spare, but a scan must still come to an end.
    private const double LeastShare = 0.1;
    private const double LeastReach = 0.2;

    /// <summary>How long each level is known to be averaged over.</summary>
    public double LevelAveragedS { get; init; }

    public Briskness AnyWay => Briskness.Least(Across, Upward);

    public double FastestDegS => Math.Max(Across.SpeedDegS, Upward.SpeedDegS);

    public static Agility Of(in MountLimits limits, in TargetGeometry target, double deadBandDeg, double levelIntervalS)
    {
        // High up, the azimuth axis must turn far to move the beam a little.
        var lower = Spare(limits.Azimuth, Math.Max(LeastReach, target.Leverage), target.RateAlongAxes.RightDeg);
        var upper = Spare(limits.Elevation, reach: 1, target.RateAlongAxes.UpDeg);
        if (target.UpperAxisDeg is null)
        {
            return new(lower, upper, deadBandDeg, levelIntervalS);
        }

        // On a mount that is turned over, either way across the sky may need either axis.
        var slower = Briskness.Least(lower, upper);
        return new(slower, slower, deadBandDeg, levelIntervalS);
    }

    private static Briskness Spare(in AxisLimits limits, double reach, double usedDegS)
    {
        double limitDegS = limits.MaxSpeedDegS * reach;
        double spareDegS = Math.Max(LeastShare * limitDegS, UsableShare * (limitDegS - Math.Abs(usedDegS)));
        return new(spareDegS, UsableShare * limits.MaxAccelDegS2 * reach);
    }
}
