using Positioner.Pointing.Geometry;
using Positioner.Pointing.Orbits;
using Positioner.Pointing.Passes;
using Positioner.Pointing.Targets;

namespace Positioner.Drivers.Simulation;

/// <summary>Makes up a satellite in a circular orbit that gives a wanted pass, at any site and on any date.</summary>
/// <param name="HeadingDeg">Roughly the way it travels at its highest. It passes to the right of that line.</param>
public sealed record MadeUpPass(double MaxElDeg, double HeadingDeg = 20, double HeightKm = 550)
{
    public const int Number = 99999;
    private const double EarthMuKm3S2 = 398_600.8;
    private const double DayS = 86_400;

    public ElementSet Rising(Site site, Instant rise)
    {
        // Earth's turning and flattening shift the real pass a little, so aim, look and correct.
        double periodS = Math.Tau * Math.Sqrt(Math.Pow(Site.EquatorialRadiusKm + HeightKm, 3) / EarthMuKm3S2);
        var peak = rise.AddSeconds(periodS / 16);
        double offTrackDeg = OffTrackDeg(MaxElDeg);
        for (int round = 0; round < 6; round++)
        {
            var target = new SatelliteTarget(Orbit(site, peak, offTrackDeg, periodS));
            var pass = PassFinder
                .Find(target, site, peak.AddSeconds(-periodS / 2), peak.AddSeconds(periodS / 2), HorizonMask.Flat(0))
                .First();
            target.TryLook(pass.Peak, site, out var highest);
            offTrackDeg +=
                OffTrackDeg(MaxElDeg) - OffTrackDeg(pass.MaxElDeg) * Math.Sign(Angle.Wrap180(highest.Direction.AzDeg - HeadingDeg));
            peak = peak.AddSeconds(rise - (pass.Rise ?? rise));
        }

        return Orbit(site, peak, offTrackDeg, periodS);
    }

    internal static double AltitudeKm(double meanMotionRevDay) =>
        Math.Cbrt(EarthMuKm3S2 / Math.Pow(meanMotionRevDay * Math.Tau / DayS, 2)) - Site.EquatorialRadiusKm;

    private double OffTrackDeg(double elDeg) =>
        Math.Acos(Angle.SinCos(elDeg).Cos * Site.EquatorialRadiusKm / (Site.EquatorialRadiusKm + HeightKm)) * Angle.DegPerRad - elDeg;

    private ElementSet Orbit(Site site, Instant peak, double offTrackDeg, double periodS)
    {
        var (sinHeading, cosHeading) = Angle.SinCos(HeadingDeg);
        var (sinOff, cosOff) = Angle.SinCos(offTrackDeg);
        var position = site.Down * -cosOff + (site.East * cosHeading - site.North * sinHeading) * sinOff;
        var normal = position.Cross(site.North * cosHeading + site.East * sinHeading).Normalized();
        var node = new Vector3d(-normal.Y, normal.X, 0) is { Length: > 1e-9 } crossing ? crossing.Normalized() : position;
        return new()
        {
            Number = Number,
            Name = "DEMOSAT",
            Epoch = peak,
            MeanMotionRevDay = DayS / periodS,
            InclinationDeg = Math.Min(179.9, Math.Acos(normal.Z) * Angle.DegPerRad),
            RaanDeg = Angle.Wrap360(Angle.Atan2Deg(node.Y, node.X) + SiderealTime.GreenwichRad(peak) * Angle.DegPerRad),
            MeanAnomalyDeg = Angle.Wrap360(Angle.Atan2Deg(node.Cross(position).Dot(normal), node.Dot(position))),
        };
    }
}
