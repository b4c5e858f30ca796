using Positioner.Pointing.Geometry;

namespace Positioner.Pointing.Peaking;

/// <summary>Where a target is and how it moves on the sky.</summary>
/// <param name="AntennaRight">Which way the antenna's own right lies on the sky, as a unit offset. It turns over in a flip.</param>
internal readonly record struct TargetGeometry(SkyFrame Frame, BeamOffset RatePerS, BeamOffset AntennaRight)
{
    /// <summary>Faster than the Sun, slower than any LEO satellite at the horizon.</summary>
    public const double MovingDegS = 0.02;

    private const double AcrossArcBeamwidths = 0.6;
    private const double AcrossPlateauBeamwidths = 1.3;
    private const double AlongArcBeamwidths = 0.9;

    /// <summary>Which way the geostationary arc runs, as a unit offset; null for a target that is not on it.</summary>
    public BeamOffset? Arc { get; init; }

    /// <summary>The track was listened along before the rise, and any transmitter on it is mapped.</summary>
    public bool IsSurveyed { get; init; }

    /// <summary>A transmitter that is not mapped is known to be in the beam.</summary>
    public bool IsBesideIntruder { get; init; }

    /// <summary>It moves fast enough to be told from a transmitter that stands still.</summary>
    public bool IsMoving => RatePerS.LengthDeg > MovingDegS;

    /// <summary>The upper axis's angle on a mount that is turned over; null where that is the elevation itself.</summary>
    public double? UpperAxisDeg { get; init; }

    /// <summary>How far the beam moves for a degree of the lower axis. It is 0 in the keyhole.</summary>
    public double Leverage => UpperAxisDeg is { } deg ? Angle.SinCos(deg).Cos : Frame.CosElevation;

    /// <summary>The target's rate along the ways in which the lower axis and the upper one move the beam.</summary>
    public BeamOffset RateAlongAxes =>
        UpperAxisDeg is null ? RatePerS : RatePerS.TurnedTo(AntennaRight with { UpDeg = -AntennaRight.UpDeg });

    /// <summary>1 in the keyhole.</summary>
    public double SinFromLevel => UpperAxisDeg is { } deg ? Math.Abs(Angle.SinCos(deg).Sin) : SinElevation;

    public double SinElevation => -Frame.Ahead.Z;

    public double ElevationDeg => Angle.Atan2Deg(SinElevation, Frame.CosElevation);

    /// <summary>Whether an offset leads along the GEO arc, to where a neighbour would be.</summary>
    /// <param name="isSaturated">Then the beam may rest anywhere on a plateau round the source.</param>
    public bool LeadsAlongArc(BeamOffset offset, double beamwidthDeg, bool isSaturated = false)
    {
        double mostAcrossDeg = (isSaturated ? AcrossPlateauBeamwidths : AcrossArcBeamwidths) * beamwidthDeg;
        return Arc is { } arc
            && Math.Abs(offset.Dot(arc)) > AlongArcBeamwidths * beamwidthDeg
            && Math.Abs(offset.Dot(new(-arc.UpDeg, arc.RightDeg))) < mostAcrossDeg;
    }
}
