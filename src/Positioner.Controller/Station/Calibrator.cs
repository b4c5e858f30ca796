using Positioner.Controller.Configuration;
using Positioner.Controller.Files;
using Positioner.Pointing;
using Positioner.Pointing.Geometry;
using Positioner.Pointing.Mounts;
using Positioner.Pointing.Peaking;
using Positioner.Pointing.Targets;
using Positioner.Pointing.Tracking;

namespace Positioner.Controller.Station;

/// <summary>Gathers peaked points, fits the mount's alignment after each pass or on command, and keeps it across restarts.</summary>
internal sealed class Calibrator
{
    private const int MostPoints = 500;
    private const double SpacingDeg = 3;
    private const double SureBeamwidths = 0.04;

    // Older elements would teach the mount their own error.
    private const double OldestElementsS = 5 * 86_400;
    private readonly StationSettings _settings;
    private readonly StateFile<StoredAlignment> _file;
    private readonly CommandInbox _inbox;
    private readonly List<PeakedPoint> _points;
    private readonly Lock _lock = new();
    private (long OrderId, Vector3d Source)? _learning;

    public Calibrator(StationSettings settings, StateFile<StoredAlignment> file, CommandInbox inbox)
    {
        (_settings, _file, _inbox) = (settings, file, inbox);
        var stored = file.Load();
        _points =
        [
            .. stored
                ?.Points.TakeLast(MostPoints)
                .Select(p => new PeakedPoint(new(p.AxisAzDeg, p.AxisElDeg), Vector3d.FromAzEl(p.SourceAzDeg, p.SourceElDeg)))
                ?? [],
        ];
        Stored = AlignmentOf(stored);
        Fit = _points.Count == 0 ? null : AlignmentFit.Of(_points);
    }

    /// <summary>The alignment to start with.</summary>
    public Alignment Stored { get; }

    public static Alignment AlignmentOf(StoredAlignment? stored) =>
        AlignmentFit.FromValues([.. AlignmentFit.Terms.Select(term => stored?.TermsDeg.GetValueOrDefault(term) ?? 0)]);

    /// <summary>The fit in use, or null with no points.</summary>
    public AlignmentFit? Fit { get; private set; }

    public void Poll(in Snapshot snapshot)
    {
        lock (_lock)
        {
            // A new alignment restarts peaking, so it waits for the pass to end.
            if (_learning is { } learning && snapshot.Order?.Id != learning.OrderId)
            {
                Apply();
            }

            if (
                _settings.LearnAlignment
                && snapshot.Order is { } order
                && IsWellKnown(order.Target, snapshot.Tick.Utc)
                && Peak(snapshot) is { } point
                && !(_learning?.Source.AngleToDeg(point.Source) < SpacingDeg)
            )
            {
                Add(point);
                _learning = (order.Id, point.Source);
            }
        }
    }

    public Task<Reply> AddPresentPeak(in Snapshot snapshot)
    {
        lock (_lock)
        {
            Add(
                Peak(snapshot)
                    ?? throw new BadInputException(
                        _settings.Tracker.Platform.IsMoving
                            ? "A moving platform learns its heading bias by itself while it peaks. To align the mount, park and set attitude.mode = \"level\"."
                            : "The beam is not peaked yet. Track a satellite or the Sun, send peak, and wait until peaking is locked and sure."
                    )
            );
            return Apply();
        }
    }

    public Task<Reply> Reset()
    {
        lock (_lock)
        {
            _points.Clear();
            return Apply();
        }
    }

    private PeakedPoint? Peak(in Snapshot snapshot)
    {
        if (
            _settings.Tracker.Platform.IsMoving
            || _settings.Tracker.Peaking.Method == PeakingMethod.StepTrack
            || snapshot is not { Peaking.Stage: PeakingStage.Locked, Target: { } target, Order: not null }
            || snapshot.Peaking.SigmaDeg > SureBeamwidths * _settings.Site.BeamwidthDeg
            || snapshot.ErrorDeg > _settings.Site.BeamwidthDeg / 4
        )
        {
            return null;
        }

        var (source, skyToBase) = (target.Direction.ToNed(), snapshot.BaseToSky.Inverse());
        var peak = skyToBase.Apply(SkyFrame.Facing(source).Toward(snapshot.Peaking.Correction));
        return new(snapshot.Alignment.Pose(peak, flipped: snapshot.Pose.ElDeg > 90), skyToBase.Apply(source));
    }

    // A newer point replaces older ones in its part of the sky, so that no part outweighs the rest.
    private void Add(PeakedPoint point)
    {
        _points.RemoveAll(old => old.Pose.ElDeg > 90 == point.Pose.ElDeg > 90 && old.Source.AngleToDeg(point.Source) < 0.9 * SpacingDeg);
        _points.RemoveRange(0, Math.Max(0, _points.Count + 1 - MostPoints));
        _points.Add(point);
    }

    private Task<Reply> Apply()
    {
        _learning = null;
        Fit = _points.Count == 0 ? null : AlignmentFit.Of(_points);
        var alignment = Fit?.Alignment ?? default;
        _file.Save(
            new(
                StoredState.Version,
                AlignmentFit.Terms.Zip(AlignmentFit.Values(alignment)).ToDictionary(),
                [
                    .. _points
                        .Select(p => (p.Pose, Source: SkyDirection.FromNed(p.Source)))
                        .Select(p => new StoredPoint(p.Pose.AzDeg, p.Pose.ElDeg, p.Source.AzDeg, p.Source.ElDeg)),
                ]
            )
        );
        return _inbox.Post(new TrackerCommand.SetAlignment(alignment), CommandInbox.Station);
    }

    // The satellite in a slot may lie anywhere in its box, so only an operator may vouch for it.
    private static bool IsWellKnown(ITarget target, Instant now) =>
        target is BodyTarget || (target is SatelliteTarget satellite && Math.Abs(now - satellite.Elements.Epoch) < OldestElementsS);
}
