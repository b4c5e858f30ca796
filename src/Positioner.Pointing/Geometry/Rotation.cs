namespace Positioner.Pointing.Geometry;

/// <summary>A rotation, as a unit quaternion. <c>a * b</c> applies b first.</summary>
public readonly record struct Rotation(double W, double X, double Y, double Z)
{
    public static Rotation Identity => new(1, 0, 0, 0);

    public Rotation Inverse() => new(W, -X, -Y, -Z);

    public Rotation Normalized()
    {
        double k = 1 / Math.Sqrt(W * W + X * X + Y * Y + Z * Z);
        return new(W * k, X * k, Y * k, Z * k);
    }

    /// <summary>A right-handed turn about the vector, by its length.</summary>
    public static Rotation FromVectorDeg(Vector3d turnDeg)
    {
        double angleDeg = turnDeg.Length;
        if (angleDeg == 0)
        {
            return Identity;
        }

        var (sin, cos) = Angle.SinCos(angleDeg / 2);
        var axis = turnDeg * (sin / angleDeg);
        return new(cos, axis.X, axis.Y, axis.Z);
    }

    /// <summary>The shortest turn that gives this rotation.</summary>
    public Vector3d ToVectorDeg()
    {
        var axis = new Vector3d(X, Y, Z);
        double sin = axis.Length;
        return sin == 0 ? default : axis * (Math.CopySign(2, W) * Angle.Atan2Deg(sin, Math.Abs(W)) / sin);
    }

    public Vector3d Apply(Vector3d v)
    {
        var axis = new Vector3d(X, Y, Z);
        var twice = 2 * axis.Cross(v);
        return v + W * twice + axis.Cross(twice);
    }

    public static Rotation operator *(Rotation a, Rotation b) =>
        new(
            a.W * b.W - a.X * b.X - a.Y * b.Y - a.Z * b.Z,
            a.W * b.X + a.X * b.W + a.Y * b.Z - a.Z * b.Y,
            a.W * b.Y - a.X * b.Z + a.Y * b.W + a.Z * b.X,
            a.W * b.Z + a.X * b.Y - a.Y * b.X + a.Z * b.W
        );
}
