using Positioner.Pointing.Geometry;
using Positioner.Pointing.Mounts;
using Positioner.Pointing.Passes;
using Positioner.Pointing.Planning;
using Positioner.Pointing.Targets;

namespace Positioner.Controller.Configuration;

/// <summary>Where the beam may not go, what hides the sky, and what a plan should make least.</summary>
internal sealed record PlanningSettings(IReadOnlyList<Sector> KeepOuts, HorizonMask Mask, double SunAvoidDeg, PlanGoal Goal)
{
    private const int MaxKeepOuts = 16;
    private const int MaxMaskPoints = 3600;

    public static PlanningSettings Read(Section root)
    {
        var planner = root.Table("planner");
        return new(
            [.. root.Tables("keep_out", MaxKeepOuts).Select(ReadSector)],
            ReadMask(root.Table("horizon")),
            planner.Number("sun_avoid_deg", 0, 60, 0),
            planner.Choice("goal", "worst-error", "time-outside-beam") == "worst-error" ? PlanGoal.WorstError : PlanGoal.TimeOutsideBeam
        );
    }

    /// <summary>A request for an ideal mount on a level base that faces north, with a free start.</summary>
    public PlanRequest Request(ITarget target, SiteSettings station, Instant from, Instant to, MountLimits limits) =>
        new(target, station.Site, from, to, limits)
        {
            Refraction = station.Refraction,
            BeamwidthDeg = station.BeamwidthDeg,
            KeepOuts = KeepOuts,
            SunAvoidDeg = SunAvoidDeg,
            Goal = Goal,
        };

    private static Sector ReadSector(Section table)
    {
        var sector = new Sector(
            table.Number("az_from_deg", -360, 720),
            table.Number("az_to_deg", -360, 720),
            table.Number("el_min_deg", -90, 90, -90),
            table.Number("el_max_deg", -90, 90, 90)
        );
        table.Require(
            "az_to_deg",
            sector.WidthDeg > 0 || !table.Has("az_to_deg"),
            "equals az_from_deg. Give the sector a width; 0 to 360 is a full ring."
        );
        table.Require("el_max_deg", sector.ElMaxDeg > sector.ElMinDeg, $"is {sector.ElMaxDeg}, not above el_min_deg ({sector.ElMinDeg}).");
        table.Require(
            "az_to_deg",
            sector is not { WidthDeg: 360, ElMinDeg: <= 0, ElMaxDeg: 90 },
            "closes the whole sky. Narrow the sector, or lower el_max_deg."
        );
        return sector;
    }

    private static HorizonMask ReadMask(Section horizon)
    {
        var points = horizon.NumberRows("mask_deg", 2, MaxMaskPoints);
        horizon.Require(
            "mask_deg",
            points.All(p => p is [>= -360 and <= 720, >= -10 and <= 90]),
            "must hold [azimuth, elevation] pairs, with elevation from -10 to 90."
        );
        double? floorDeg = horizon.OptionalNumber("min_el_deg", -10, 89);
        return points.Count == 0
            ? HorizonMask.Flat(floorDeg ?? 0)
            : new HorizonMask(points.Select(p => (p[0], p[1]))).AtLeast(floorDeg ?? -10);
    }
}
