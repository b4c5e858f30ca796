using Positioner.Controller.Configuration;
using Positioner.Controller.Devices;
using Positioner.Controller.Files;
using Positioner.Drivers.Simulation;
using Positioner.Pointing.Mounts;
using Positioner.Pointing.Tracking;

namespace Positioner.Controller.Station;

/// <summary>Reads <c>[simulation]</c>: how the simulated station differs from what the controller is told.</summary>
internal static class SimulationSettings
{
    /// <summary>The truth for each seed.</summary>
    public static Func<int, Truth> Read(Section root, TrackerSettings tracker, DeviceSettings devices)
    {
        var section = root.Table("simulation");
        foreach (
            var (table, source) in new[]
            {
                ("signal", devices.SignalSource),
                ("attitude", devices.AttitudeSource),
                ("position", devices.PositionSource),
            }
        )
        {
            root.Table(table)
                .Require(
                    "source",
                    source != "simulated" || devices.MountDriver == "simulated",
                    "is \"simulated\", which needs mount.driver = \"simulated\" too."
                );
        }

        double backlashDeg = section.Number("backlash_deg", 0, 5, 0);
        double deadBandDeg = section.Number("dead_band_deg", 0, 30, 0);
        var (azimuth, elevation) = tracker.Limits;
        var truth = new Truth(
            new(
                azimuth,
                StartDeg(section, "start_az_deg", azimuth, tracker.Azimuth),
                devices.Azimuth.StepsPerDeg,
                backlashDeg,
                tracker.Azimuth.Home,
                tracker.Azimuth.SlipDeg is not null
            )
            {
                DeadBandDeg = deadBandDeg,
            },
            new(
                elevation,
                StartDeg(section, "start_el_deg", elevation, tracker.Elevation),
                devices.Elevation.StepsPerDeg,
                backlashDeg,
                tracker.Elevation.Home,
                tracker.Elevation.SlipDeg is not null
            )
            {
                DeadBandDeg = deadBandDeg,
            },
            SimulatedSignalSettings.Read(section, tracker) with
            {
                Feeds = TrackingSettings.ReadFeeds(root),
            }
        )
        {
            Alignment = AlignmentFit.FromValues([.. AlignmentFit.Terms.Select(term => section.Number($"{term}_deg", -30, 30, 0))]),
            ElementsLateS = section.Number("elements_late_s", -600, 600, 0),
            SourceOffsetDeg = section.Number("source_offset_deg", 0, 60, 0),
            Refraction = tracker.Refraction,
            AdmittedDeadBandDeg = Math.Min(deadBandDeg, devices.Mount.DeadBandDeg),
            CountsSteps = section.Flag(
                "counts_steps",
                devices.MountDriver is "step-dir" or "tmc5160" || tracker.Azimuth is not { Home: null, SlipDeg: null }
            ),
            Travel = ReadTravel(section.Table("travel")),
            AttitudeSensor = ReadAttitudeSensor(section.Table("attitude")),
        };
        var motion = ReadMotion(section.Table("motion"), devices.AttitudeSource == "simulated");
        return seed => truth with { Seed = seed, Motion = motion(seed) };
    }

    private static double StartDeg(Section section, string key, AxisLimits limits, AxisSettings axis) =>
        section.Number(key, Math.Max(-1080, limits.MinDeg), Math.Min(1080, limits.MaxDeg), axis.ParkDeg);

    private static Travel ReadTravel(Section travel) =>
        new(
            travel.Number("speed_m_s", 0, 1000, 0),
            travel.Number("course_deg", -360, 360, 0),
            travel.Number("start_north_km", -20_000, 20_000, 0),
            travel.Number("start_east_km", -20_000, 20_000, 0)
        );

    private static AttitudeTruth ReadAttitudeSensor(Section sensor) =>
        new(
            sensor.OptionalNumber("rate_hz", 0.5, 400),
            sensor.Number("late_ms", 0, 1000, 20) / 1000,
            sensor.Number("noise_deg", 0, 5, 0),
            sensor.Number("heading_bias_deg", -180, 180, 0),
            sensor.Number("heading_drift_deg_min", -60, 60, 0)
        );

    private static Func<int, IPlatformMotion?> ReadMotion(Section motion, bool hasSensor)
    {
        var mean = AttitudeKey.Read(motion, "mean_deg", 45);
        var swing = AttitudeKey.Read(motion, "swing_deg", 45);
        double shortestS = motion.Number("shortest_period_s", 0.5, 600, 5),
            longestS = motion.Number("longest_period_s", shortestS, 600, Math.Max(12, shortestS));
        double turnDegS = motion.Number("turn_deg_s", -90, 90, 0),
            startS = motion.Number("start_s", 0, 86_400, 0);
        if (motion.OptionalPath("file") is { } file)
        {
            var recorded = new RecordedMotion(MotionFile.Read(file), startS);
            return _ => recorded;
        }

        return seed => motion.IsPresent || hasSensor ? new Seaway(mean, swing, (shortestS, longestS), turnDegS, seed) : null;
    }
}
