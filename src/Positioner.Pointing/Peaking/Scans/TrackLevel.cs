using Positioner.Pointing.Peaking.Levels;

namespace Positioner.Pointing.Peaking.Scans;

/// <summary>What was heard on the track when a search left it.</summary>
/// <param name="NoiseDb">Of one of <see cref="SteadyLevel"/>'s means.</param>
/// <param name="DelayS">How much later than configured the levels come.</param>
internal readonly record struct TrackSound(double LevelDb, double NoiseDb, double DelayS, bool? Locked, bool IsFlat, bool IsSideLobe)
{
    /// <summary>The level was heard beside the track, or on a steep slope. The track's own is yet to be heard.</summary>
    public bool IsFromElsewhere { get; init; }

    /// <summary>A side lobe is a ring, so its source lies this way or the opposite. Null where that is not known.</summary>
    public BeamOffset? AcrossRidge { get; init; }
}

/// <summary>The level on the track, as a search knows it: what the sky is measured against, and what a new signal must rise above.</summary>
internal sealed class TrackLevel(ReceiverCeiling ceiling)
{
    /// <summary>No side lobe stands this far above the next, or fades by as much.</summary>
    public const double ToweringDb = 12;

    private const double LeastMarginDb = 3;
    private const double MarginSigmas = 3.5;

    // More than any receiver's noise. A probe across a null makes the noise seem greater than it is.
    private const double ClearRiseDb = 6;

    // A level that is stuck at a receiver's top shows its flank by any fall of more than one step.
    private const double StuckNoiseDb = 0.03;
    private const double StuckFlankDb = 1.2;

    // A level this far under a source nearby is no more than its side lobes give.
    private const double DrownedDb = 19;

    private const double LeastRiseToCeilingDb = 1.5;
    private const double NearCeilingDb = 0.3;

    private TrackSound _sound;

    // The highest of the first listen. Beside a null, the level changes by many decibels as the beam settles.
    private double _firstHeardDb;

    public double LevelDb => _sound.LevelDb;

    public double DelayS => _sound.DelayS;

    public bool? Locked => _sound.Locked;

    public BeamOffset? AcrossRidge => _sound.AcrossRidge;

    public bool IsFlat => _sound.IsFlat;

    public bool IsSideLobe => _sound.IsSideLobe;

    /// <summary>The receiver says that what is heard on the track is not the wanted signal.</summary>
    public bool IsVetoed => Locked == false;

    /// <summary>The track itself has been listened to.</summary>
    public bool IsHeard => !_sound.IsFromElsewhere || !double.IsNaN(_firstHeardDb);

    /// <summary>By how much a level must differ to stand out of the noise.</summary>
    public double MarginDb => Math.Clamp(MarginSigmas * _sound.NoiseDb, LeastMarginDb, ClearRiseDb);

    public bool IsStuck => _sound.NoiseDb < StuckNoiseDb;

    public double FlankDb => IsStuck ? StuckFlankDb : MarginDb;

    public void Begin(TrackSound sound)
    {
        _sound = sound with { IsFromElsewhere = sound.IsFromElsewhere || double.IsNaN(sound.LevelDb) };
        _firstHeardDb = double.NaN;
    }

    /// <summary>Whether this is a louder signal than the one that was left, and shows no shape, as on a receiver that saturates.</summary>
    public bool IsFlatAbove(in TrackSound sound) => sound.IsFlat && sound.LevelDb > LevelDb + ClearRiseDb;

    /// <summary>No rise can go past the receiver's ceiling, so one that reaches it needs no margin.</summary>
    public bool HasRisenToCeiling(double levelDb) =>
        !IsVetoed && IsAtCeiling(levelDb) && (ceiling.IsReached || ceiling.LevelDb > LevelDb + LeastRiseToCeilingDb);

    /// <summary>Whether a source of this level is far louder than the track, as far as the receiver can show.</summary>
    public bool IsFarUnder(double levelDb) => levelDb > LevelDb + (IsAtCeiling(levelDb) ? LeastMarginDb : LoudSpots.ConvincingDb);

    /// <summary>Takes levels from the track. True where they show that a signal has come up.</summary>
    /// <param name="mayHearNeighbours">A side lobe of the target fades with it. That of a neighbour may hide it but for a few decibels.</param>
    /// <param name="loudestDb">Of all that the search has heard.</param>
    public bool Listen(SteadyLevel steady, bool mayHearNeighbours, double loudestDb)
    {
        // The satellite may also have come on just as the beam gave it up. A receiver may need longer than a listen to lock on it.
        double riseDb =
            _sound.IsFromElsewhere || IsVetoed ? ClearRiseDb
            : !IsSideLobe ? MarginDb
            : mayHearNeighbours ? ClearRiseDb
            : ToweringDb;
        double newSignalDb = Math.Max(LevelDb + riseDb, loudestDb - DrownedDb);
        _firstHeardDb = steady.HigherDb > newSignalDb ? double.NaN : double.MaxNumber(_firstHeardDb, steady.HigherDb);
        return steady.LowerDb > newSignalDb;
    }

    /// <summary>Call it at the end of a listen, once <see cref="IsHeard"/>.</summary>
    public void Settle() => _sound = _sound.IsFromElsewhere ? _sound with { LevelDb = _firstHeardDb, IsFromElsewhere = false } : _sound;

    /// <summary>What was taken for a side lobe has proved to be none.</summary>
    public void RefuteSideLobe() => _sound = _sound with { IsSideLobe = false };

    private bool IsAtCeiling(double levelDb) => levelDb > ceiling.LevelDb - NearCeilingDb;
}
