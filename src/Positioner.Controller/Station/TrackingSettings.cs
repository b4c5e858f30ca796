using Positioner.Controller.Configuration;
using Positioner.Controller.Devices;
using Positioner.Pointing.Mounts;
using Positioner.Pointing.Peaking;
using Positioner.Pointing.Platform;
using Positioner.Pointing.Tracking;

namespace Positioner.Controller.Station;

/// <summary>Reads the keys that shape how the tracker behaves, whatever the devices.</summary>
internal static class TrackingSettings
{
    // A vehicle with a beam this narrow is taken for a terminal that transmits, whether or not it says so.
    private const double WidestTerminalBeamDeg = 4;

    public static TrackerSettings Read(
        Section root,
        SiteSettings site,
        MountLimits limits,
        DeviceSettings devices,
        PlanningSettings planning,
        double tunedBeforeRiseS
    )
    {
        var mount = root.Table("mount");
        var signal = root.Table("signal");
        bool simulatedSwitches = root.Table("simulation").Flag("home_switches", false) && devices.MountDriver == "simulated";
        bool simulatedEncoders = root.Table("simulation").Flag("encoders", false) && devices.MountDriver == "simulated";
        var platform = ReadPlatform(root.Table("attitude"), devices.Attitude);
        var inhibit = ReadInhibit(root.Table("transmit_inhibit"));
        bool mayTransmit =
            root.Table("transmit_inhibit").IsPresent
            || root.Table("openamip").IsPresent
            || (platform.IsMoving && site.BeamwidthDeg <= WidestTerminalBeamDeg);
        return new(site.Site, limits)
        {
            Azimuth = Axis(devices.Azimuth, limits.Azimuth),
            Elevation = Raised(Axis(devices.Elevation, limits.OfAxes().Elevation), limits.DishOffsetDeg),
            Polarisation = devices.Mount.Polarisation is { } feed
                ? new(feed.Limits, Axis(feed.Axis, feed.Limits), ReadSkewDeg(mount.Table(PolarisationDevice.Name)))
                : null,
            KeepOuts = planning.KeepOuts,
            SunAvoidDeg = planning.SunAvoidDeg,
            Refraction = site.Refraction,
            Platform = platform,
            Peaking = ReadPeaking(root.Table("peaking"), site.BeamwidthDeg, limits, devices.SignalSource != "none", tunedBeforeRiseS) with
            {
                TransmitRoom = mayTransmit ? inhibit : null,
            },
            Inhibit = inhibit,
            LevelDelayS = signal.Number("delay_ms", 0, 2000, 0) / 1000,
            LevelAveragedS = signal.Number("average_ms", 0, 10_000, 0) / 1000,
            LevelStaleS = signal.Number("stale_s", 0.1, 8, 2),
        };

        AxisSettings Axis(AxisDevice device, AxisLimits range) =>
            ReadAxis(mount.Table(device.Name), range, device.HasHomeSwitch || simulatedSwitches, device.HasEncoder || simulatedEncoders);
    }

    /// <summary>The same axis, with every angle greater.</summary>
    public static AxisSettings Raised(AxisSettings axis, double byDeg) =>
        axis with
        {
            ParkDeg = axis.ParkDeg + byDeg,
            StowDeg = axis.StowDeg + byDeg,
            Home = axis.Home is { } home ? home with { AtDeg = home.AtDeg + byDeg } : null,
        };

    public static double ReadTrimDeg(Section polarisation) => polarisation.Number("offset_deg", -180, 180, 0);

    public static IReadOnlyList<BeamOffset> ReadFeeds(Section root) =>
        [.. root.Table("peaking").NumberRows("feeds_deg", width: 2, most: 16).Select(row => new BeamOffset(row[0], row[1]))];

    private static AxisSettings ReadAxis(Section axis, AxisLimits limits, bool hasHomeSwitch, bool hasEncoder)
    {
        double parkDeg = axis.Number("park_deg", -1080, 1080, limits.Clamp(0));
        axis.Require("park_deg", parkDeg <= limits.MaxDeg, $"is {parkDeg}, above max_deg ({limits.MaxDeg}). Park inside the range.");
        axis.Require("park_deg", parkDeg >= limits.MinDeg, $"is {parkDeg}, below min_deg ({limits.MinDeg}). Park inside the range.");
        var home = ReadHome(axis, limits);
        double slipDeg = axis.Number("slip_deg", 0.05, 4, 0.3);
        return new(limits.Clamp(parkDeg), axis.Number("backlash_deg", 0, 5, 0), hasHomeSwitch ? home : null, hasEncoder ? slipDeg : null)
        {
            StowDeg = axis.OptionalNumber("stow_deg", Math.Max(-1080, limits.MinDeg), Math.Min(1080, limits.MaxDeg)),
        };
    }

    private static double ReadSkewDeg(Section polarisation) =>
        ReadTrimDeg(polarisation) + (polarisation.Choice("receive", "vertical", "horizontal") == "horizontal" ? 90 : 0);

    private static HomeSwitch ReadHome(Section axis, AxisLimits limits)
    {
        int direction = axis.Choice("home_direction", "min", "max") == "min" ? -1 : 1;
        double endDeg =
            limits.IsContinuous ? 0
            : direction < 0 ? limits.MinDeg
            : limits.MaxDeg;
        double atDeg = axis.Number("home_deg", Math.Max(-1080, limits.MinDeg - 10), Math.Min(1080, limits.MaxDeg + 10), endDeg);

        // By default the axis stops within a degree of meeting the switch.
        double speedDegS = axis.Number(
            "home_speed_deg_s",
            0.001,
            limits.MaxSpeedDegS,
            Math.Min(Math.Min(limits.MaxSpeedDegS / 2, 15), Math.Sqrt(2 * limits.MaxAccelDegS2))
        );
        double spanDeg = limits.IsContinuous ? 360 : limits.MaxDeg - limits.MinDeg;
        return new(
            atDeg,
            direction,
            speedDegS,
            axis.Number("home_timeout_s", 1, 36_000, (1.2 * spanDeg + 60) / speedDegS),
            axis.Number("home_overtravel_deg", 1, 45, 5)
        );
    }

    private static PlatformSettings ReadPlatform(Section attitude, AttitudeDevice device)
    {
        var mode = Enum.Parse<Stabilisation>(attitude.Choice("mode", "full", "yaw", "level"), ignoreCase: true);
        return new(
            device.Source != "none" ? mode : Stabilisation.None,
            device.Mounting,
            attitude.Number("delay_ms", 0, 1000, 0) / 1000,
            attitude.Number("coast_s", 0, 30, new PlatformSettings().CoastS)
        )
        {
            Inertial = device.IsInertial ? new(device.CourseIsHeading, device.StartHeadingDeg) : null,
        };
    }

    private static PeakingSettings ReadPeaking(
        Section peaking,
        double beamwidthDeg,
        MountLimits limits,
        bool hasLevel,
        double tunedBeforeRiseS
    )
    {
        var usual = PeakingSettings.Usual(beamwidthDeg);
        var method = Enum.Parse<PeakingMethod>(
            peaking.Choice("method", "gradient", "step-track", "monopulse").Replace("-", "", StringComparison.Ordinal),
            ignoreCase: true
        );
        bool enabled = peaking.Flag("enabled", false);
        peaking.Require(
            "enabled",
            !enabled || hasLevel || method == PeakingMethod.Monopulse,
            "is true, but there is no level to peak on. Set signal.source."
        );
        peaking.Require("enabled", !enabled || !limits.Elevation.IsFixed, "is true, but peaking needs an elevation axis. Set it to false.");
        double boundDeg = peaking.Number("max_correction_deg", 0.001, 60, usual.MaxCorrectionDeg);
        double surveyS = peaking.Number("survey_s", 0, 300, Math.Min(usual.SurveyS, tunedBeforeRiseS));
        return new(
            enabled,
            method,
            beamwidthDeg,
            peaking.Number("search_radius_deg", 0, boundDeg, Math.Min(boundDeg, usual.SearchRadiusDeg)),
            boundDeg,
            peaking.Number("hold_s", 1, 86_400, usual.HoldS)
        )
        {
            BeaconPauseS = peaking.Number("beacon_pause_s", 0, 3600, usual.BeaconPauseS),
            SurveyS = surveyS,

            // Whoever asks for a longer survey has tuned the receiver in another way.
            TunedS = surveyS > tunedBeforeRiseS ? usual.TunedS : tunedBeforeRiseS,
        };
    }

    private static InhibitSettings ReadInhibit(Section inhibit)
    {
        var usual = new InhibitSettings();
        double assertDeg = inhibit.Number("assert_deg", 0.01, 90, usual.AssertDeg);
        return new(assertDeg, inhibit.Number("release_deg", 0.001, assertDeg, Math.Min(assertDeg, usual.ReleaseDeg)));
    }
}
