namespace Positioner.Pointing.Peaking;

/// <summary>A small turn of the beam on the sky: cross-elevation to the right, and elevation up.</summary>
public readonly record struct BeamOffset(double RightDeg, double UpDeg)
{
    public double LengthDeg => Math.Sqrt(RightDeg * RightDeg + UpDeg * UpDeg);

    /// <summary>An offset at an angle from the right toward up.</summary>
    public static BeamOffset Polar(double lengthDeg, double angleRad)
    {
        var (sin, cos) = Math.SinCos(angleRad);
        return new(lengthDeg * cos, lengthDeg * sin);
    }

    /// <summary>This offset, given in a frame whose right lies along a unit offset.</summary>
    public BeamOffset TurnedTo(BeamOffset right) =>
        new(RightDeg * right.RightDeg - UpDeg * right.UpDeg, RightDeg * right.UpDeg + UpDeg * right.RightDeg);

    internal double Dot(BeamOffset other) => RightDeg * other.RightDeg + UpDeg * other.UpDeg;

    /// <summary>The same way, one degree long; to the right where it has no length.</summary>
    internal BeamOffset Unit() => LengthDeg > 0 ? this * (1 / LengthDeg) : new(1, 0);

    public BeamOffset AtMost(double lengthDeg) => LengthDeg > lengthDeg ? this * (lengthDeg / LengthDeg) : this;

    public static BeamOffset operator +(BeamOffset a, BeamOffset b) => new(a.RightDeg + b.RightDeg, a.UpDeg + b.UpDeg);

    public static BeamOffset operator -(BeamOffset a, BeamOffset b) => new(a.RightDeg - b.RightDeg, a.UpDeg - b.UpDeg);

    public static BeamOffset operator *(BeamOffset a, double k) => new(a.RightDeg * k, a.UpDeg * k);
}
