namespace Positioner.Pointing.Peaking.Scans;

/// <summary>Whether what a search has heard may be the neighbours of a silent slot on the GEO arc.</summary>
internal sealed class ArcNeighbours(double beamwidthDeg, LoudSpots spots, TrackLevel track)
{
    // Neighbours 2 and 3 beamwidths away differ by this much in distance, seen from a mount that is half a beamwidth out.
    private const double MirrorRatio = 2.3;

    // A sweep need not go all the way, since it hears a source's flank.
    private const double SweepRatio = 1.9;

    // The far side lobes of one source are more than this under it.
    private const double MirrorDb = 18;

    /// <summary>The target is on the arc, and the receiver does not tell it from others there.</summary>
    public bool AreLikeTarget(in TargetGeometry target) => target.Arc is not null && track.Locked is null;

    public bool MayInclude(in Spot spot, in TargetGeometry target) => AreLikeTarget(target) && IsOnArc(spot, target);

    public bool IsOnArc(in Spot spot, in TargetGeometry target) => target.LeadsAlongArc(spot.At, beamwidthDeg);

    public bool LoudestIsOnArc(in TargetGeometry target) =>
        spots.Loudest() is { } loudest
        && track.IsFarUnder(spots[loudest].LevelDb)
        && IsOnArc(spots[loudest], target)
        && (spots.Lead(loudest) > LoudSpots.ConvincingDb || HasMirror(spots[loudest], target));

    public bool AreOnBothSides(in TargetGeometry target) =>
        AreLikeTarget(target) && LoudestIsOnArc(target) && HasMirror(spots[spots.Loudest()!.Value], target);

    /// <summary>With a source about as far off on the other side, either is as likely a neighbour as the target.</summary>
    public bool HasMirror(in Spot spot, in TargetGeometry target)
    {
        for (int i = 0; i < spots.Count; i++)
        {
            var other = spots[i];
            bool isOpposite = other.At.Dot(spot.At) < 0 && IsOnArc(other, target);
            bool isAsFar = Math.Abs(Math.Log(other.At.LengthDeg / spot.At.LengthDeg)) < Math.Log(MirrorRatio);
            if (isOpposite && isAsFar && other.LevelDb > Math.Max(spot.LevelDb - MirrorDb, spots.MeanDb + track.MarginDb))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The stretch of the arc where a spot's mirror would be heard.</summary>
    public static (BeamOffset From, BeamOffset To) MirrorStretch(in Spot spot, BeamOffset arc)
    {
        var opposite = arc * -spot.At.Dot(arc);
        return (opposite * (1 / SweepRatio), opposite * SweepRatio);
    }
}
