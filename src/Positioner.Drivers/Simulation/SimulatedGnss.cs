using Positioner.Pointing.Geometry;
using Positioner.Pointing.Readings;

namespace Positioner.Drivers.Simulation;

/// <summary>A steady course over the ground, from a place this far from the configured site.</summary>
public readonly record struct Travel(double SpeedMS = 0, double CourseDeg = 0, double StartNorthKm = 0, double StartEastKm = 0)
{
    private const double KmPerDeg = 111.2;
    private const double MostLatitudeDeg = 89;

    public Site SiteAt(Site configured, double elapsedS)
    {
        var (east, north) = Angle.SinCos(CourseDeg);
        double goneKm = SpeedMS * elapsedS / 1000;
        double latitudeDeg = configured.LatitudeDeg + (StartNorthKm + goneKm * north) / KmPerDeg;
        latitudeDeg = Math.Clamp(latitudeDeg, -MostLatitudeDeg, MostLatitudeDeg);
        double eastDeg = (StartEastKm + goneKm * east) / (KmPerDeg * Angle.SinCos(latitudeDeg).Cos);
        return new(latitudeDeg, Angle.Wrap180(configured.LongitudeDeg + eastDeg), configured.AltitudeM);
    }
}

/// <summary>Gives the true place and time once a second, a little late.</summary>
public sealed class SimulatedGnss
{
    private const double PeriodS = 1;
    private const double LateS = 0.02;
    private double _nextS;

    public ReadingBuffer<PositionFix> Fixes { get; } = new();

    public bool IsSilent { get; set; }

    internal void Advance(double nowS, Site site, Travel travel, Func<double, Instant> utcAt)
    {
        if (nowS < _nextS || IsSilent)
        {
            return;
        }

        _nextS = nowS + PeriodS;
        Fixes.Add(new(nowS, site.LatitudeDeg, site.LongitudeDeg, site.AltitudeM, utcAt(nowS - LateS), travel.CourseDeg, travel.SpeedMS));
    }
}
