namespace Positioner.Pointing.Geometry;

/// <summary>The Earth's turn against the mean equinox (IAU 1982), taking UT1 as UTC.</summary>
public static class SiderealTime
{
    public const double EarthRateRadS = 7.292115855e-5;
    private const long J2000Ticks = 946_728_000 * TimeSpan.TicksPerSecond;

    public static double DaysSinceJ2000(Instant time) => (time.UnixTicks - J2000Ticks) * (1.0 / TimeSpan.TicksPerDay);

    /// <summary>Greenwich mean sidereal time, in [0, 2π).</summary>
    public static double GreenwichRad(Instant time)
    {
        // Whole days are whole turns. Leaving them out keeps the sum's last digits.
        double dayFraction = (time.UnixTicks - J2000Ticks) % TimeSpan.TicksPerDay * (1.0 / TimeSpan.TicksPerDay);
        double centuries = DaysSinceJ2000(time) * (1.0 / 36_525);
        double turns =
            dayFraction + (67_310.54841 + centuries * (8_640_184.812866 + centuries * (0.093104 - 6.2e-6 * centuries))) * (1.0 / 86_400);
        return Math.Tau * (turns - Math.Floor(turns));
    }
}
