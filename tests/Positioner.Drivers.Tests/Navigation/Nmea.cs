using Positioner.Drivers.Navigation;
using Positioner.Drivers.Simulation;
using Positioner.Pointing.Geometry;

namespace Positioner.Drivers.Tests.Navigation;

internal static class Nmea
{
    public static NavigationAid Aid(double? declinationDeg = null) =>
        new(new(48, 11, 0), new VirtualTime(Instant.Parse("2026-01-01T00:00:00Z")), declinationDeg);

    public static NmeaReceiver Receiver(double? declinationDeg = null) => new("NMEA", Aid(declinationDeg), new VirtualTime(default));

    public static string Sentence(string body) => $"${body}*{body.Aggregate(0, (sum, c) => sum ^ c):X2}";

    public static string Rmc(int second) =>
        Sentence($"GPRMC,12{second / 60 % 60:00}{second % 60:00}.00,A,3351.000,S,01824.000,E,10.0,90.0,010326,,,A") + "\r\n";

    public static List<T> Drain<T>(this ISensor<T> sensor)
        where T : struct
    {
        List<T> readings = [];
        while (sensor.TryRead(out var reading))
        {
            readings.Add(reading);
        }

        return readings;
    }
}
