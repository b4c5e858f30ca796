using Positioner.Pointing.Geometry;
using Positioner.Pointing.Mounts;

namespace Positioner.Pointing.Tracking;

/// <summary>
/// How far the lower axis is turned for the correction of a still target near the keyhole. A dither is not worth a large turn, but
/// a correction lasts, and may lie beside the axis or behind it.
/// </summary>
internal sealed class KeyholeTurn(MountLimits limits, double beamwidthDeg)
{
    /// <summary>Further from the keyhole, no correction within a beam asks for a large turn.</summary>
    public const double MostLeverage = 0.4;

    // A miss that costs 0.01 dB is left, or the axis would chase every change of mind.
    private const double ToleranceBeamwidths = 0.03;

    // The rest of the axis's speed is left to the dither.
    private const double SpeedShare = 0.5;

    public double Deg { get; private set; }

    /// <summary>From a corrected direction behind the upper axis's stop to the stop. A dither about the former would not move the beam.</summary>
    public Vector3d ToStop { get; private set; }

    public void Reset()
    {
        Deg = 0;
        ToStop = default;
    }

    /// <param name="azDeg">Of the uncorrected target, on the turn that the mount is on.</param>
    /// <param name="corrected">Where the beam is wanted, in the base's frame.</param>
    public void Follow(in Alignment alignment, double azDeg, Vector3d corrected, double elapsedS)
    {
        double heldDeg = azDeg + Deg;
        var best = new AxisPose(heldDeg, alignment.BestElevationDeg(corrected, heldDeg));
        var held = best with { ElDeg = limits.Elevation.Clamp(best.ElDeg) };
        ToStop = alignment.Beam(held) - alignment.Beam(best);
        double toleranceDeg = ToleranceBeamwidths * beamwidthDeg;
        if (alignment.Beam(held).AngleToDeg(corrected) < toleranceDeg)
        {
            return;
        }

        bool flipped = held.ElDeg > 90;
        var wanted = AxisGoals.Reach(alignment, limits, corrected, flipped, heldDeg, toleranceDeg)
            ?? AxisGoals.Reach(alignment, limits, corrected, !flipped, heldDeg, toleranceDeg);
        double mostDeg = SpeedShare * limits.Azimuth.MaxSpeedDegS * elapsedS;
        Deg += Math.Clamp((wanted?.AzDeg ?? heldDeg) - heldDeg, -mostDeg, mostDeg);
    }
}
