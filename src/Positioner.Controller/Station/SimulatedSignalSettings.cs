using Positioner.Controller.Configuration;
using Positioner.Controller.Files;
using Positioner.Drivers.Simulation;
using Positioner.Pointing.Geometry;
using Positioner.Pointing.Targets;
using Positioner.Pointing.Tracking;

namespace Positioner.Controller.Station;

/// <summary>Reads what the simulated receiver hears, and how it reports that.</summary>
internal static class SimulatedSignalSettings
{
    private const int MostOtherSources = 50;
    private const double LatestSwitchOnS = 90 * 86_400;

    public static SignalTruth Read(Section simulation, TrackerSettings tracker)
    {
        var signal = simulation.Table("signal");
        var usual = new SignalTruth(signal.Number("beamwidth_deg", 0.01, 180, tracker.Peaking.BeamwidthDeg));
        return usual with
        {
            RateHz = signal.Number("rate_hz", 0.2, 100, usual.RateHz),
            NoiseDb = signal.Number("noise_db", 0, 10, usual.NoiseDb),
            DelayS = signal.Number("delay_ms", 0, 2000, 0) / 1000,
            PeakSnrDb = signal.Number("peak_snr_db", -200, 120, usual.PeakSnrDb),
            SideLobeDb = signal.Number("side_lobe_db", -80, -6, usual.SideLobeDb),
            FadingDb = signal.Number("fading_db", 0, 10, 0),
            Source = ReadSource(signal),
            Receiver = ReadReceiver(signal),
            Others = [.. simulation.Tables("transmitter", MostOtherSources).Select(other => ReadOther(other, tracker))],
        };
    }

    private static SourceHabits ReadSource(Section signal)
    {
        var usual = new SourceHabits();
        string column = signal.Text("fading_column", FadingFile.UsualColumn);
        return new()
        {
            TumbleDb = signal.Number("tumble_db", 0, 60, 0),
            TumblePeriodS = signal.Number("tumble_period_s", 0.1, 3600, usual.TumblePeriodS),
            BeaconOnS = signal.Number("beacon_on_s", 0.05, 3600, usual.BeaconOnS),
            BeaconOffS = signal.Number("beacon_off_s", 0, 3600, 0),
            SwitchOnS = signal.Number("switch_on_s", 0, LatestSwitchOnS, 0),
            Replay = signal.OptionalPath("fading_file") is { } path ? FadingFile.Read(path, column) : null,
        };
    }

    private static ReceiverHabits ReadReceiver(Section signal) =>
        new()
        {
            AverageS = signal.Number("average_ms", 0, 10_000, 0) / 1000,
            StepDb = signal.Number("step_db", 0, 20, 0),
            ClampSnrDb = signal.OptionalNumber("clamp_snr_db", -20, 120),
            SaturationSnrDb = signal.OptionalNumber("saturation_snr_db", -20, 120),
            SpikeShare = signal.Number("spike_share", 0, 0.5, 0),
            SpikeDb = signal.Number("spike_db", -100, 100, new ReceiverHabits().SpikeDb),
            LockSnrDb = signal.OptionalNumber("lock_snr_db", -30, 120),
        };

    private static OtherSource ReadOther(Section other, TrackerSettings tracker) =>
        new(ReadDirection(other, tracker), other.Number("louder_db", -100, 100, 0))
        {
            UntilS = other.OptionalNumber("until_s", 0, LatestSwitchOnS) ?? double.PositiveInfinity,
        };

    private static SkyDirection ReadDirection(Section other, TrackerSettings tracker)
    {
        if (other.OptionalNumber("geo_deg", -180, 360) is not { } longitudeDeg)
        {
            return new(other.Number("az_deg", -360, 360), other.Number("el_deg", -90, 90));
        }

        new GeoTarget(longitudeDeg).TryLook(default, tracker.Site, out var look);
        return tracker.Refraction ? Refraction.Apparent(look.Direction) : look.Direction;
    }
}
