namespace Positioner.Pointing.Geometry;

/// <summary>
/// How a base lies: yaw clockwise from true north, then pitch nose up, then roll right side down.
/// The default is level and facing north.
/// </summary>
public readonly record struct Attitude(double YawDeg, double PitchDeg, double RollDeg)
{
    /// <summary>The rotation that turns a forward-right-down vector into north-east-down.</summary>
    public Rotation ToRotation() =>
        Rotation.FromVectorDeg(new(0, 0, YawDeg))
        * Rotation.FromVectorDeg(new(0, PitchDeg, 0))
        * Rotation.FromVectorDeg(new(RollDeg, 0, 0));

    /// <summary>The angles of a base-to-sky rotation, with yaw in [0, 360).</summary>
    public static Attitude FromRotation(Rotation q) =>
        new(
            Angle.Wrap360(Angle.Atan2Deg(2 * (q.W * q.Z + q.X * q.Y), 1 - 2 * (q.Y * q.Y + q.Z * q.Z))),
            Math.Asin(Math.Clamp(2 * (q.W * q.Y - q.X * q.Z), -1, 1)) * Angle.DegPerRad,
            Angle.Atan2Deg(2 * (q.W * q.X + q.Y * q.Z), 1 - 2 * (q.X * q.X + q.Y * q.Y))
        );
}
