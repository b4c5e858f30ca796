using Positioner.Pointing.Geometry;
using Positioner.Pointing.Orbits;

namespace Positioner.TestSupport;

/// <summary>Invented objects, one for each branch of the orbit model.</summary>
internal static class MadeUpOrbits
{
    public static readonly Instant Epoch = Instant.Parse("2026-03-01T12:00:00Z");
    public static readonly Site Site = new(48, 11, 500);
    public static readonly ElementSet Low = Orbit(90001, "LOW (TEST-1)", 15.2, 0.0012, 97.4, 2e-4);
    public static readonly ElementSet Circle = Orbit(90002, "CIRCLE", 14.1, 0, 51.6, 1e-4);
    public static readonly ElementSet Falling = Orbit(90003, "FALLING", 16.2, 0.0009, 53, 9e-4);
    public static readonly ElementSet Geo = Orbit(90004, "SLOT", 1.0027, 0.0002, 0.05, 0) with { MeanAnomalyDeg = 250 };
    public static readonly ElementSet Molniya = Orbit(90005, "LOOP", 2.006, 0.72, 63.4, 1e-4) with { ArgPerigeeDeg = 270 };
    public static readonly ElementSet Medium = Orbit(90006, "MEDIUM", 2.0056, 0.01, 55, 0);
    public static readonly ElementSet Transfer = Orbit(90007, "TRANSFER", 2.27, 0.725, 6, 3e-4);
    public static readonly ElementSet[] All = [Low, Circle, Falling, Geo, Molniya, Medium, Transfer];

    /// <summary>Name and two lines, for a set at <see cref="Epoch"/> with a drag term below 0.001.</summary>
    public static string Tle(ElementSet set, string? number = null)
    {
        number ??= $"{set.Number:00000}";
        return $"{set.Name}\n"
            + WithChecksum(
                $"1 {number}U 26001A   26{60.5 + (set.Epoch - Epoch) / 86_400:000.00000000}  .00000000  00000-0  {set.Bstar * 1e8:00000}-3 0  999"
            )
            + "\n"
            + WithChecksum(
                $"2 {number} {set.InclinationDeg, 8:F4} {set.RaanDeg, 8:F4} {set.Eccentricity * 1e7:0000000} {set.ArgPerigeeDeg, 8:F4} {set.MeanAnomalyDeg, 8:F4} {set.MeanMotionRevDay, 11:F8}   12"
            )
            + "\n";
    }

    public static string WithChecksum(string line) =>
        line[..68]
        + line[..68]
            .Sum(c =>
                char.IsAsciiDigit(c) ? c - '0'
                : c == '-' ? 1
                : 0
            ) % 10;

    private static ElementSet Orbit(int number, string name, double revDay, double eccentricity, double inclinationDeg, double bstar) =>
        new()
        {
            Number = number,
            Name = name,
            Epoch = Epoch,
            MeanMotionRevDay = revDay,
            Eccentricity = eccentricity,
            InclinationDeg = inclinationDeg,
            RaanDeg = 40,
            ArgPerigeeDeg = 70,
            MeanAnomalyDeg = 130,
            Bstar = bstar,
        };
}
