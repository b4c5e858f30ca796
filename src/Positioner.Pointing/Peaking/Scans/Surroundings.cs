namespace Positioner.Pointing.Peaking.Scans;

/// <summary>What the levels round the track say of the track itself: that the beam was on a lobe all along, or on no side lobe.</summary>
internal sealed class Surroundings(double beamwidthDeg, SearchPath path, LoudSpots spots, TrackLevel track)
{
    /// <summary>Within this distance a level that falls is the flank of a lobe on the track.</summary>
    public const double FlankBeamwidths = 1.5;

    /// <summary>From a side lobe, the main one is 1.7 beamwidths off. A search that has gone this far has passed it.</summary>
    public const double SurroundedBeamwidths = 2.3;

    private const double OutsideBeamwidths = 0.9;
    private double _loudestOutsideDb;

    // Back on the track, a level above this shows that the flank was no fade.
    private double _unfadedDb;

    /// <summary>The level fell away from the track, which the next listen there must bear out.</summary>
    public bool SawFlank { get; private set; }

    /// <summary>Something was heard round the track, and all of it was well under the track's own level.</summary>
    public bool AreQuieter => double.IsFinite(_loudestOutsideDb) && IsUnderTrack;

    private bool IsUnderTrack => _loudestOutsideDb < track.LevelDb - track.MarginDb;

    // A ridge through the track would have been met again on the way round.
    private bool TrackIsSurrounded => (path.RadiusDeg > (OutsideBeamwidths + 1) * beamwidthDeg || HasCrossedRidge) && IsUnderTrack;

    // Across a real ridge lies a louder lobe.
    private bool HasCrossedRidge => path is { CrossesRidge: true, IsOnFirstLine: false };

    // Beside any side lobe lies a louder one, or the main lobe.
    private bool NothingLouderIsNear =>
        path.RadiusDeg > (SurroundedBeamwidths + 1) * beamwidthDeg && _loudestOutsideDb < track.LevelDb + track.MarginDb;

    /// <summary>For a new search.</summary>
    public void Clear() => _loudestOutsideDb = double.NegativeInfinity;

    public void ForgetFlank() => SawFlank = false;

    /// <summary>Whether levels from the track show that it is still as loud as before its flank was seen.</summary>
    public bool BearsOutFlank(SteadyLevel steady) => SawFlank && steady.LowerDb > _unfadedDb;

    /// <summary>Takes levels from off the track. True where they show its flank.</summary>
    public bool Add(SteadyLevel steady, bool isSweeping)
    {
        bool isOutside = steady.At.LengthDeg > OutsideBeamwidths * beamwidthDeg;
        _loudestOutsideDb = isOutside ? Math.Max(_loudestOutsideDb, steady.LowerDb) : _loudestOutsideDb;
        if (isSweeping && NothingLouderIsNear)
        {
            track.RefuteSideLobe();
        }

        double levelDb = track.IsStuck ? steady.LowerDb : steady.HigherDb;
        bool isNear = steady.At.LengthDeg < FlankBeamwidths * beamwidthDeg;
        bool isFlank = track.IsFlat && isNear && levelDb < track.LevelDb - track.FlankDb;
        if (!isSweeping || track.IsVetoed || !(isFlank || TrackIsSurrounded))
        {
            return false;
        }

        // A track that is far louder than all round it may have faded somewhat, as a pass goes on.
        double sameDb = track.LevelDb - track.FlankDb / 2;
        _unfadedDb = isFlank ? sameDb : Math.Min(sameDb, (track.LevelDb + spots.MeanDb) / 2);
        SawFlank = true;
        return true;
    }
}
