using Positioner.Pointing.Geometry;
using Positioner.Pointing.Peaking.Levels;

namespace Positioner.Pointing.Peaking.Ground;

/// <summary>
/// What is heard where a satellite will rise, before it has risen. That is a transmitter on the ground. Where no survey has mapped
/// it, it would draw the beam, so the level tells nothing of the satellite until that is well above it, or has left it behind.
/// </summary>
internal sealed class RiseClutter(double beamwidthDeg)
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

    private Vector3d? _rise;

    // The satellite may be heard before it is followed, so this is the lowest of the wait.
    private double _atRiseDb;

    /// <summary>The quietest of the sky that the beam has crossed.</summary>
    public double QuietestDb { get; private set; }

    public void Reset()
    {
        _rise = null;
        QuietestDb = double.PositiveInfinity;
        _atRiseDb = double.PositiveInfinity;
    }

    /// <param name="levelDb">The median of a few levels from before the rise.</param>
    public void Add(double levelDb, bool isAtRise)
    {
        QuietestDb = Math.Min(QuietestDb, levelDb);
        _atRiseDb = isAtRise ? Math.Min(_atRiseDb, levelDb) : double.PositiveInfinity;
    }

    /// <param name="levels">Those of the last moments. Where the satellite pauses, they show what else is in the beam.</param>
    public Clutter Judge(in SilenceThreshold levels, in TargetGeometry target)
    {
        bool isThere = double.IsFinite(_atRiseDb) && _atRiseDb > QuietestDb + LouderDb;
        if (!isThere || !target.IsMoving)
        {
            return Clutter.None;
        }

        _rise ??= target.Frame.Ahead;
        double pastDeg = target.Frame.Ahead.AngleToDeg(_rise.Value) - FarthestDeg;
        return IsWithin(HarmlessDb, pastDeg, levels) ? Clutter.Hides
            : IsWithin(UnbendingDb, pastDeg - FlankBeamwidths * beamwidthDeg, levels) ? Clutter.Bends
            : Clutter.None;
    }

    private bool IsWithin(double marginDb, double pastDeg, in SilenceThreshold levels)
    {
        double clutterDb = levels.IsKeyed ? levels.OffDb : _atRiseDb + NearerDb - Radio.PointingLossDb(Math.Max(0, pastDeg), beamwidthDeg);
        return clutterDb > QuietestDb + LouderDb && levels.UsualDb < clutterDb + marginDb;
    }
}
