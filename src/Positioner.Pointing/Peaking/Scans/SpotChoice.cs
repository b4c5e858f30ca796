namespace Positioner.Pointing.Peaking.Scans;

/// <summary>Says which of a search's spots is worth trying, once enough of the sky round it has been heard.</summary>
internal sealed class SpotChoice(double beamwidthDeg, SearchPath path, LoudSpots spots, TrackLevel track, ArcNeighbours neighbours)
{
    // A louder lobe beside a spot shows within two turns of the spiral.
    private const double RipeBeamwidths = 1.75;

    /// <param name="neighboursWait">A spot on the GEO arc may be a neighbour, so the track is given longer first.</param>
    public int? Ripe(in TargetGeometry target, bool neighboursWait)
    {
        double leastDb = (track.IsVetoed ? spots.MeanDb : Math.Max(spots.MeanDb, track.LevelDb)) + track.MarginDb;
        if (spots.Best(leastDb) is not { } best)
        {
            return null;
        }

        var spot = spots[best];
        bool mayBeNeighbour = neighbours.MayInclude(spot, target);
        if (mayBeNeighbour && (neighboursWait || path.IsOnDetour || neighbours.HasMirror(spot, target)))
        {
            return null;
        }

        bool isPassed = path.RadiusDeg > spot.At.LengthDeg + RipeBeamwidths * beamwidthDeg;

        // A still target's line may have passed beside the main lobe, and heard only others.
        bool lineIsSwept = !path.IsOnFirstLine && path.RadiusDeg == 0;
        bool isOnLine = lineIsSwept && (target.IsMoving || spots.Lead(best) > LoudSpots.ConvincingDb);
        bool hasLeftTrack = path.RadiusDeg > Surroundings.FlankBeamwidths * beamwidthDeg;
        bool isLeftBehind = hasLeftTrack && (path.Point - spot.At).LengthDeg > beamwidthDeg;
        bool towers = isLeftBehind && spots.Lead(best) > TrackLevel.ToweringDb && spot.LevelDb > track.LevelDb + LoudSpots.ConvincingDb;
        return spot.IsLocked || towers || isPassed || isOnLine || path.IsDone ? best : null;
    }

    /// <summary>Before a find on the arc is tried, the other side is looked at. The spiral would take far longer to get there.</summary>
    public (BeamOffset From, BeamOffset To)? UnseenMirror(in TargetGeometry target)
    {
        if (path.HasMadeDetour || path.IsDone || target.Arc is not { } arc || Ripe(target, neighboursWait: false) is not { } find)
        {
            return null;
        }

        var stretch = ArcNeighbours.MirrorStretch(spots[find], arc);
        return neighbours.MayInclude(spots[find], target) && stretch.To.LengthDeg > path.AcrossRidgeDeg ? stretch : null;
    }

    /// <summary>A spot that had the wrong shape but is louder than all round it, and so is the main lobe all the same; or null.</summary>
    public int? OddMainLobe()
    {
        if (spots.Loudest() is not { } loudest)
        {
            return null;
        }

        var spot = spots[loudest];
        bool isSurrounded = path.RadiusDeg > spot.At.LengthDeg + Surroundings.SurroundedBeamwidths * beamwidthDeg;
        return spot.Finding == Finding.SideLobe && spot.LevelDb > spots.MeanDb + TrackLevel.ToweringDb && isSurrounded ? loudest : null;
    }
}
