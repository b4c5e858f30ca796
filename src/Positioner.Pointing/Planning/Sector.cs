using Positioner.Pointing.Geometry;

namespace Positioner.Pointing.Planning;

/// <summary>
/// Beam directions that the mount must stay out of, in the base's frame: clockwise from one azimuth to the other.
/// It names directions, so it covers every turn of the azimuth axis, and the flipped poses too.
/// </summary>
public readonly record struct Sector(double AzFromDeg, double AzToDeg, double ElMinDeg, double ElMaxDeg)
{
    /// <summary>In [0, 360]. Ends a whole turn apart make a full ring.</summary>
    public double WidthDeg => Math.Abs(AzToDeg - AzFromDeg) >= 360 ? 360 : Angle.Wrap360(AzToDeg - AzFromDeg);

    /// <summary>The smallest sector that holds a cone.</summary>
    public static Sector Around(Vector3d direction, double radiusDeg)
    {
        var centre = SkyDirection.FromNed(direction);
        double halfWidthDeg =
            Math.Abs(centre.ElDeg) + radiusDeg >= 90
                ? 181
                : Math.Asin(Angle.SinCos(radiusDeg).Sin / Angle.SinCos(centre.ElDeg).Cos) * Angle.DegPerRad;
        return new(
            centre.AzDeg - halfWidthDeg,
            centre.AzDeg + halfWidthDeg,
            Math.Max(-90, centre.ElDeg - radiusDeg),
            Math.Min(90, centre.ElDeg + radiusDeg)
        );
    }

    public bool Contains(Vector3d directionInBase)
    {
        var direction = SkyDirection.FromNed(directionInBase);
        return direction.ElDeg >= ElMinDeg && direction.ElDeg <= ElMaxDeg && Angle.Wrap360(direction.AzDeg - AzFromDeg) <= WidthDeg;
    }
}
