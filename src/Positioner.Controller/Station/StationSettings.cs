using Positioner.Controller.Commands;
using Positioner.Controller.Configuration;
using Positioner.Controller.Devices;
using Positioner.Controller.Downlinks;
using Positioner.Controller.Field;
using Positioner.Controller.Hooks;
using Positioner.Controller.Modem;
using Positioner.Controller.Mqtt;
using Positioner.Controller.Rotator;
using Positioner.Controller.Web;
using Positioner.Drivers.Simulation;
using Positioner.Pointing.Peaking;
using Positioner.Pointing.Tracking;

namespace Positioner.Controller.Station;

/// <summary>A whole configuration file, checked before anything moves.</summary>
internal sealed record StationSettings
{
    private StationSettings(Section root)
    {
        Site = SiteSettings.Read(root);
        var limits = MountSettings.ReadLimits(root);
        Planning = PlanningSettings.Read(root);
        Radio = RadioSettings.Read(root);
        Hooks = HookSettings.Read(root);
        Devices = DeviceSettings.Read(root, limits, Site.FrequencyMhz) with { Radio = Radio.Radio };

        // Until it is tuned for a pass, a receiver hears other transmitters than it will then.
        bool isTunedForEachPass = Radio.Radio is not null || Hooks.Commands.Any();
        Tracker = TrackingSettings.Read(root, Site, limits, Devices, Planning, isTunedForEachPass ? Hooks.LeadS : double.PositiveInfinity);
        Feeds = TrackingSettings.ReadFeeds(root);
        Truth = SimulationSettings.Read(root, Tracker, Devices);
        Mqtt = MqttSettings.Read(root);
        Web = WebSettings.Read(root);
        Rotators = RotatorSettings.ReadAll(root);
        root.Table("mount")
            .Require(
                "address",
                Devices.Mount.Rotator?.Address is not { Name: "127.0.0.1" or "localhost" or "::1" } local
                    || !Rotators.Any(server => server.Port?.Listen.Port == local.Number),
                "is this controller's own rotator server, so it would drive itself. Give one of the two another port."
            );
        Field = FieldSettings.Read(root, Site);
        Schedule = [.. root.Tables("schedule", ScheduleLine.Most).Select(ScheduleLine.Read)];
        TrackOnStart = StationCommand.Track.Read(root.Table("track"));
        root.Require(
            "track",
            TrackOnStart is null || Schedule.Count == 0,
            "and [[schedule]] both say what to follow. Keep one of the two."
        );
        Modem = ModemSettings.Read(root, TrackingSettings.ReadTrimDeg(root.Table("mount").Table(PolarisationDevice.Name)));
        root.Require(
            ModemSettings.Name,
            Modem is null || (Schedule.Count == 0 && Field.Follow is null),
            "lets the modem say what to follow, and so does [[schedule]] or field.follow. Keep one."
        );
        Stow = StowSettings.Read(root.Table("stow"));
        root.Table("stow")
            .Require(
                "road_speed_m_s",
                Stow.Road is null || Devices.PositionSource != "none" || Tracker.Platform.IsMoving,
                "needs the speed. Set position.source."
            );
        HomeOnStart = root.Table("mount").Flag("home_on_start", false);
        UseGnssTime = root.Table("station").Flag("use_gnss_time", false);
        LearnAlignment = root.Table("peaking").Flag("learn_alignment", true);
        MaxLogBytes = (long)(root.Table("log").Number("max_size_mb", 1, 1e6, 1000) * 1e6);
        root.Table("peaking")
            .Require(
                "feeds_deg",
                Tracker.Peaking.Method != PeakingMethod.Monopulse || FeedComparator.CanLocate(Feeds),
                FeedComparator.Need
            );
    }

    public SiteSettings Site { get; init; }

    public PlanningSettings Planning { get; }

    public DeviceSettings Devices { get; }

    public TrackerSettings Tracker { get; init; }

    public IReadOnlyList<BeamOffset> Feeds { get; }

    /// <summary>The simulated station's hidden truth, for a seed.</summary>
    public Func<int, Truth> Truth { get; }

    public MqttSettings Mqtt { get; }

    public WebSettings? Web { get; init; }

    public IReadOnlyList<RotatorSettings> Rotators { get; }

    public ModemSettings? Modem { get; }

    public RadioSettings Radio { get; }

    public HookSettings Hooks { get; }

    /// <summary>A hook starts the program that gives the level.</summary>
    public bool HearsOnlyInPasses => Devices.SignalSource == "satdump" && Hooks.Commands.Any();

    public StowSettings Stow { get; }

    public FieldSettings Field { get; }

    public IReadOnlyList<ScheduleLine> Schedule { get; init; }

    /// <summary>What to follow whenever nobody has taken over.</summary>
    public StationCommand.Track? TrackOnStart { get; }

    public bool HomeOnStart { get; }

    public bool UseGnssTime { get; }

    public bool LearnAlignment { get; }

    public long MaxLogBytes { get; }

    public StationDevices ChooseDevices(DeviceSet? real, SimulatedWorld world, TimeProvider time) =>
        StationDevices.Choose(Devices, Tracker, Feeds, real, world, time);

    public static StationSettings Load(string path) => ReadWhole(Section.Load(path));

    public static StationSettings ReadWhole(Section root)
    {
        var settings = Read(root);
        root.Finish();
        return settings;
    }

    /// <summary>For a file that holds more than a station. The caller must <see cref="Section.Finish"/> it.</summary>
    public static StationSettings Read(Section root) => new(root);
}
