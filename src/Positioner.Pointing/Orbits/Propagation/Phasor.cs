using System.Runtime.CompilerServices;

namespace Positioner.Pointing.Orbits.Propagation;

/// <summary>An angle held as its sine and cosine, so that a small correction costs no trigonometric call.</summary>
internal readonly record struct Phasor(double Sin, double Cos)
{
    // Below this the series are exact to the last bit.
    private const double SmallRad = 0.03;

    public static Phasor Of(double rad)
    {
        var (sin, cos) = Math.SinCos(rad);
        return new(sin, cos);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Phasor Plus(double rad)
    {
        double x2 = rad * rad;
        var turn =
            Math.Abs(rad) < SmallRad
                ? new(
                    rad * (1 - x2 * (1.0 / 6 - x2 * (1.0 / 120 - x2 * (1.0 / 5040)))),
                    1 - x2 * (0.5 - x2 * (1.0 / 24 - x2 * (1.0 / 720)))
                )
                : Of(rad);
        return new(Sin * turn.Cos + Cos * turn.Sin, Cos * turn.Cos - Sin * turn.Sin);
    }
}
