using Positioner.Pointing.Geometry;

namespace Positioner.Pointing.Platform.Geomagnetism;

/// <summary>The Earth's magnetic field at one place.</summary>
/// <param name="DeclinationDeg">Magnetic north, east of true north: true heading is magnetic heading plus this.</param>
/// <param name="DipDeg">Below the horizon.</param>
public readonly record struct EarthField(double DeclinationDeg, double DipDeg, double StrengthUt)
{
    public Vector3d NedUt => Vector3d.FromAzEl(DeclinationDeg, -DipDeg) * StrengthUt;

    public static EarthField FromNed(Vector3d ut) =>
        new(Angle.Atan2Deg(ut.Y, ut.X), Angle.Atan2Deg(ut.Z, double.Hypot(ut.X, ut.Y)), ut.Length);

    /// <summary>What must be added to a heading under which the field was measured as this north-east-down vector.</summary>
    public double HeadingErrorDeg(Vector3d measuredNed) => Angle.Wrap180(DeclinationDeg - Angle.Atan2Deg(measuredNed.Y, measuredNed.X));
}
