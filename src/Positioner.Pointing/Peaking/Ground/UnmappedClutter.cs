using Positioner.Pointing.Geometry;
using Positioner.Pointing.Peaking.Levels;

namespace Positioner.Pointing.Peaking.Ground;

/// <summary>
/// A transmitter on the ground that was heard before the rise, at that point or along the track, but could not be mapped. It would
/// draw the beam, so the level tells nothing of the satellite until that is well above it, or has left it behind.
/// </summary>
internal sealed class UnmappedClutter(double beamwidthDeg)
{
    // Than the quietest of the sky that the beam has crossed.
    private const double LouderDb = 3;

    // The beam may yet come nearer to it than it was at the rise, for this far along the track.
    private const double NearerDb = 2;
    private const double FarthestDeg = 8;

    // With the satellite this far above it, it pulls the peak by a quarter of its distance at most.
    private const double HarmlessDb = 5;

    // Its flank bends the satellite's lobe from further under it, and for further along the track.
    private const double UnbendingDb = 12;
    private const double FlankBeamwidths = 0.5;

    // A sweep along the track places it to about this.
    private const double LocatedBeamwidths = 0.3;

    private Vector3d? _rise;
    private (Vector3d Direction, double LevelDb)? _located;

    // The satellite may be heard before it is followed, so this is the lowest of the wait.
    private double _atRiseDb;

    /// <summary>The quietest of the sky that the beam has crossed.</summary>
    public double QuietestDb { get; private set; }

    public void Reset()
    {
        _rise = null;
        _located = null;
        QuietestDb = double.PositiveInfinity;
        _atRiseDb = double.PositiveInfinity;
    }

    /// <param name="levelDb">The median of a few levels from before the rise.</param>
    public void Add(double levelDb, bool isAtRise)
    {
        QuietestDb = Math.Min(QuietestDb, levelDb);
        _atRiseDb = isAtRise ? Math.Min(_atRiseDb, levelDb) : double.PositiveInfinity;
    }

    /// <summary>Takes where a sweep of the track was loudest.</summary>
    public void Locate(Vector3d direction, double levelDb) => _located = (direction, levelDb);

    /// <param name="levels">Those of the last moments. Where the satellite pauses, they show what else is in the beam.</param>
    public Clutter Judge(in SilenceThreshold levels, in TargetGeometry target)
    {
        if (_located is var (direction, levelDb) && target.IsMoving)
        {
            double apartDeg = target.Frame.Ahead.AngleToDeg(direction) - LocatedBeamwidths * beamwidthDeg;
            return Near(levelDb, apartDeg, levels);
        }

        bool isThere = double.IsFinite(_atRiseDb) && _atRiseDb > QuietestDb + LouderDb;
        if (!target.IsMoving)
        {
            return Clutter.None;
        }

        if (!isThere)
        {
            // With no time to listen before the rise, only a beacon's pauses show it.
            bool showsInPauses = levels.IsKeyed && target is { IsSurveyed: false, RatePerS.UpDeg: > 0 };
            return showsInPauses && IsWithin(UnbendingDb, levels.OffDb, 0, levels) ? Clutter.Bends : Clutter.None;
        }

        _rise ??= target.Frame.Ahead;
        double pastDeg = target.Frame.Ahead.AngleToDeg(_rise.Value) - FarthestDeg;
        return Near(_atRiseDb + NearerDb, pastDeg, levels);
    }

    private Clutter Near(double loudestDb, double pastDeg, in SilenceThreshold levels) =>
        IsWithin(HarmlessDb, loudestDb, pastDeg, levels) ? Clutter.Hides
        : IsWithin(UnbendingDb, loudestDb, pastDeg - FlankBeamwidths * beamwidthDeg, levels) ? Clutter.Bends
        : Clutter.None;

    private bool IsWithin(double marginDb, double loudestDb, double pastDeg, in SilenceThreshold levels)
    {
        double clutterDb = levels.IsKeyed ? levels.OffDb : loudestDb - Radio.PointingLossDb(Math.Max(0, pastDeg), beamwidthDeg);
        return clutterDb > QuietestDb + LouderDb && levels.UsualDb < clutterDb + marginDb;
    }
}
