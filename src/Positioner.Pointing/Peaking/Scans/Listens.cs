namespace Positioner.Pointing.Peaking.Scans;

/// <summary>How long a search listens on the track between its excursions.</summary>
internal sealed class Listens(double beaconPauseS, TrackLevel track)
{
    private const double ShortestS = 0.8;
    private const double LeastLevels = 2.2;
    private const double LockWaitS = 2;

    // A short listen would miss a satellite that came on as a beacon.
    private const double PatientS = 4;

    // Listens that were all alike could keep step with a beacon's pauses. So every second one is this share of the longest pause.
    private const int LongEvery = 2;
    private const double LongShare = 0.5;

    private int _excursions;

    /// <summary>For a new search.</summary>
    public void Restart() => _excursions = 0;

    public void CountExcursion() => _excursions++;

    /// <param name="mayBeOff">The target stands still, and nothing that has been heard need be its signal.</param>
    /// <param name="sawFlank">The track seemed louder than all round it, which this listen must bear out.</param>
    public double LengthS(bool mayBeOff, bool sawFlank, in Moment now)
    {
        double lockS = track.IsVetoed ? LockWaitS : 0;
        double leastS = track.IsVetoed || sawFlank ? LockWaitS : ShortestS;
        if (mayBeOff)
        {
            bool isLong = _excursions > 0 && _excursions % LongEvery == 0;
            leastS = Math.Max(PatientS + lockS, isLong ? LongShare * beaconPauseS : 0);
        }

        return track.DelayS + Math.Max(leastS, LeastLevels * now.Agility.LevelIntervalS);
    }
}
