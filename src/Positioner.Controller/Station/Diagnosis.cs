using Positioner.Pointing.Mounts;
using Positioner.Pointing.Orbits;
using Positioner.Pointing.Peaking;
using Positioner.Pointing.Platform;
using Positioner.Pointing.Targets;
using Positioner.Pointing.Tracking;

namespace Positioner.Controller.Station;

/// <summary>Puts faults and warnings into plain words, with the cure.</summary>
internal static class Diagnosis
{
    // Sensors get this long after the start before their silence is news.
    private const double GraceS = 5;
    private static readonly (Faults Fault, string Text)[] FaultTexts =
    [
        (
            Faults.EmergencyStop,
            "The emergency stop was pressed. Release it, then send clear-fault. If it cut the motors' power in motion, home again."
        ),
        (Faults.AzimuthLimit, "An azimuth limit switch tripped. Send clear-fault, move away from it, and home again."),
        (Faults.ElevationLimit, "An elevation limit switch tripped. Send clear-fault, move away from it, and home again."),
        (Faults.NotFollowing, "The drive fell behind its demand. Lower the speed limit or mend the drive, then send clear-fault."),
        (
            Faults.HomingFailed,
            "Homing did not find its switch in time, or the switch is stuck. Check it and home_direction, then send clear-fault and home."
        ),
        (
            Faults.EncoderDisagrees,
            "The encoder and the step count disagree by more than slip explains. Look for a jam or a loose encoder, then send clear-fault."
        ),
    ];

    private static readonly (PeakingTrouble Trouble, string Text)[] PeakingTroubles =
    [
        (
            PeakingTrouble.NothingOnTrack,
            "The signal is not heard on the programmed track. Check that it is on, and that the receiver is tuned to it."
        ),
        (
            PeakingTrouble.FoundNothing,
            "The search found nothing, and will be tried again. Check the receiver, face the base north, or raise peaking.search_radius_deg."
        ),
        (
            PeakingTrouble.MayBeNeighbour,
            "The signal was found along the GEO arc from its slot, so it may be a neighbour's. If it is the wanted one, send calibrate."
        ),
        (
            PeakingTrouble.DriveTooCoarse,
            "The mount cannot peak: its dead band is too wide for this beam. Lower mount.dead_band_deg, or that of the rotator itself."
        ),
    ];

    public static IReadOnlyList<string> FaultsOf(in Snapshot snapshot)
    {
        var faults = snapshot.Faults;
        return
        [
            .. snapshot.DriveFault is { } drive ? [drive] : Array.Empty<string>(),
            .. FaultTexts.Where(entry => faults.HasFlag(entry.Fault)).Select(entry => entry.Text),
            .. snapshot is { Phase: Phase.WaitingForAttitude, AttitudeHealth: AttitudeHealth.Lost }
                ? ["There is no attitude, so the mount has stopped. Check the attitude source. Tracking resumes when it returns."]
                : Array.Empty<string>(),
        ];
    }

    public static void Review(GroundStation station, in Snapshot snapshot, double uptimeS)
    {
        var (warnings, devices) = (station.Warnings, station.Devices);
        bool settled = uptimeS > GraceS;
        warnings.Set("clock", station.Clock.Problem);
        warnings.Set(
            "homed",
            snapshot.IsHomed || snapshot.Mode == Mode.Home || devices.Mount.IsAbsolute
                ? null
                : $"The mount is not homed{(station.Position.CrashedInMotion ? ": it was moving when the controller last ended" : "")}. Send home or set-position."
        );
        warnings.Set(
            "level",
            devices.Level?.Problem
                ?? (
                    settled && devices.Level is not null && snapshot.LevelDb is null
                        ? "No fresh signal level is arriving. Check the receiver."
                        : null
                )
        );
        warnings.Set(
            "attitude",
            devices.Attitude?.Problem
                ?? (
                    settled && snapshot.AttitudeHealth == AttitudeHealth.Lost
                        ? "No fresh attitude is arriving. Check the attitude source."
                        : null
                )
        );
        warnings.Set("position", devices.Position?.Problem);
        warnings.Set("drive", devices.Mount.Problem);
        warnings.Set(
            "compass",
            snapshot.CompassDisturbed
                ? "The magnetic field is disturbed, so the heading coasts. Move away from steel and currents, or calibrate the compass."
                : null
        );
        warnings.Set(
            "blocked",
            snapshot.Peaking.Stage == PeakingStage.Holding ? "The signal is blocked. The correction is held until it returns." : null
        );
        foreach (var trouble in PeakingTroubles)
        {
            warnings.Set(trouble.Text, trouble.Trouble == snapshot.Peaking.Trouble ? trouble.Text : null);
        }

        warnings.Set(
            "unwinding",
            snapshot.Phase == Phase.Unwinding ? "Unwinding the cable. The beam is off its target until that ends." : null
        );
        warnings.Set(
            "slip",
            Math.Abs(snapshot.SlipCorrected.AzDeg) + Math.Abs(snapshot.SlipCorrected.ElDeg) == 0
                ? null
                : $"The encoders have corrected slip of {snapshot.SlipCorrected.AzDeg:F2}° in azimuth and {snapshot.SlipCorrected.ElDeg:F2}° in elevation. Lower the acceleration or raise the current."
        );
        warnings.Set(
            "elements",
            snapshot is { Order.Target: SatelliteTarget satellite, Tick.ClockTrusted: true }
                ? ElementAge.Warning(satellite.Elements, snapshot.Tick.Utc)
                : null
        );
    }
}
