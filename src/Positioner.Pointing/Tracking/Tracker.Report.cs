using Positioner.Pointing.Geometry;
using Positioner.Pointing.Mounts;
using Positioner.Pointing.Peaking;
using Positioner.Pointing.Platform;
using Positioner.Pointing.Targets;

namespace Positioner.Pointing.Tracking;

public sealed partial class Tracker
{
    private void Report()
    {
        var baseToSky = _platform.BaseToSky(_tick.NowS);
        var health = _platform.Health(_tick.NowS);
        var peaking = _aim is null ? new(_peaker.IsEnabled ? PeakingStage.Waiting : PeakingStage.Off) : _peaker.State;
        double errorDeg = _aim?.ErrorDeg ?? double.NaN,
            doubtDeg = _platform.ErrorDeg;
        _inhibit.Update(_tick.NowS, InhibitCause(health), Math.Sqrt(errorDeg * errorDeg + doubtDeg * doubtDeg));

        _snapshot = new(_tick, _aimer.Site)
        {
            Mode = _mode,
            Phase = _phase,
            IsSettled =
                HasArrived()
                && (_mode is Mode.Idle or Mode.Fault || (_settings.SunAvoidDeg == 0 && (_mode == Mode.Park || HoldsOneDirection()))),
            IsHomed = _mount.IsHomed,
            Faults = _mount.Watch.Latched,
            DriveFault = _mount.Watch.DriveFault,
            Order = _goal.Order,
            Plan = _goal.NewestPlan,
            Revision = _revision,
            OrderIsStale = _orderIsStale,
            Motion = _mount.Motion,
            Pose = _mount.Pose,
            Beam = BeamDirection(baseToSky),
            Target = _aim?.Target ?? TargetWhileWaiting(),
            ErrorDeg = _aim?.ErrorDeg,
            LevelDb = _tick.NowS - _level.AtS <= _settings.LevelStaleS ? _level.LevelDb : null,
            BaseToSky = baseToSky,
            AttitudeHealth = health,
            CompassDisturbed = _platform.CompassDisturbed,
            Alignment = _aimer.Alignment,
            Peaking = peaking,
            Inhibit = _inhibit.Reason,
            Unwinds = _unwinds,
            HomingError = (_mount.Azimuth.HomingErrorDeg, _mount.Elevation.HomingErrorDeg),
            SlipCorrected = new(_mount.Azimuth.SlipCorrectedDeg, _mount.Elevation.SlipCorrectedDeg),
        };
    }

    // Straight up, the azimuth would be rounding noise, so it is the way that the mount faces.
    private SkyDirection BeamDirection(Rotation baseToSky)
    {
        var beam = SkyDirection.FromNed(_aim?.Beam ?? baseToSky.Apply(_aimer.Alignment.Beam(_mount.Pose)));
        return beam.ElDeg < 90 - 1e-6
            ? beam
            : new(SkyDirection.FromNed(baseToSky.Apply(_aimer.Alignment.Beam(_mount.Pose with { ElDeg = 0 }))).AzDeg, beam.ElDeg);
    }

    private bool HoldsOneDirection() =>
        _mode == Mode.Point && _phase == Phase.Following && !_goal.IsSteered && !_settings.Platform.IsMoving;

    private Look? TargetWhileWaiting() =>
        _mode is Mode.Point or Mode.Track && _phase != Phase.WaitingForClock && _goal.TryLook(_tick, 0, _aimer.Site, out var look)
            ? look
            : null;

    private InhibitReason InhibitCause(AttitudeHealth health) =>
        _mount.Watch.Latched != Faults.None ? InhibitReason.Fault
        : health != AttitudeHealth.Good ? InhibitReason.StaleAttitude
        : _aim is not { IsWaiting: false } aim ? InhibitReason.NoTarget
        : _mount.Limiter.Forbids(aim.Goal.Pose) || _mount.Limiter.Forbids(_mount.Pose) ? InhibitReason.KeepOut
        : _phase == Phase.Searching ? InhibitReason.Searching
        : _phase != Phase.Following ? InhibitReason.Slewing
        : _peaker.State is { Stage: PeakingStage.Listening } or { Trouble: PeakingTrouble.NothingOnTrack or PeakingTrouble.FoundNothing }
            ? InhibitReason.NoSignal
        : InhibitReason.None;
}
