using Positioner.Pointing.Readings;

namespace Positioner.Pointing.Peaking.Levels;

/// <summary>Gathers levels into bins short enough to resolve the dither, and keeps the recent ones that were heard.</summary>
internal sealed class LevelWindow() : BinRing(Capacity)
{
    public const int Capacity = 128;
    private const int MostInBin = 64;

    private readonly double[] _openLevelsDb = new double[MostInBin];
    private readonly BeamOffset[] _openBeams = new BeamOffset[ReceiverDelay.Count];
    private int _openCount;
    private double _openedAtS;
    private bool? _openLocked;

    public LevelTexture Texture { get; } = new();

    public double BinS { get; set; } = double.NaN;

    /// <summary>The bin that <see cref="Gather"/> last completed.</summary>
    public LevelBin Completed { get; private set; }

    /// <summary>Where the beam was for the completed bin, under each delay.</summary>
    public ReadOnlySpan<BeamOffset> CompletedBeams => _openBeams;

    public BeamOffset CompletedBeam(int delay) => _openBeams[delay];

    public override void Clear()
    {
        base.Clear();
        _openCount = 0;
    }

    /// <summary>Adds a level to the open bin. True if that completes the bin.</summary>
    public bool Gather(in LevelReading level, BeamHistory history, in Moment now)
    {
        Texture.Add(level.LevelDb);
        if (_openCount == 0 || level.AtS - _openedAtS > 2 * BinS)
        {
            _openCount = 0;
            _openedAtS = level.AtS;
            _openLocked = null;
        }

        _openLevelsDb[_openCount++] = level.LevelDb;
        _openLocked = _openLocked == false ? false : level.Locked;
        for (int delay = 0; delay < ReceiverDelay.Count; delay++)
        {
            var beam = history.Mean(level.AtS - ReceiverDelay.ChoicesS[delay], ReceiverDelay.AveragedS(delay, now.Agility.LevelAveragedS));
            _openBeams[delay] += (beam - _openBeams[delay]) * (1.0 / _openCount);
        }

        // The next level would lie more outside this bin than inside it.
        bool isFull = _openCount == MostInBin || level.AtS - _openedAtS + 1.5 * now.Agility.LevelIntervalS >= BinS;
        if (isFull)
        {
            Completed = new((_openedAtS + level.AtS) / 2, MeanWithoutSpikes(_openLevelsDb.AsSpan(0, _openCount)), _openLocked, now.Target);
            _openCount = 0;
        }

        return isFull;
    }

    /// <summary>Puts the completed bin into the window.</summary>
    public void Keep() => Add(Completed, _openBeams);

    /// <summary>The median level of the bins from one on, and whether most of them are at that very level.</summary>
    public (double LevelDb, bool IsStuck) Median(int first)
    {
        Span<double> levelsDb = stackalloc double[Count - first];
        for (int i = 0; i < levelsDb.Length; i++)
        {
            levelsDb[i] = this[first + i].LevelDb;
        }

        levelsDb.Sort();
        return (Robust.Median(levelsDb), Robust.Quantile(levelsDb, 0.85) - Robust.Quantile(levelsDb, 0.15) < LevelTexture.SameLevelDb);
    }

    private double MeanWithoutSpikes(Span<double> levelsDb)
    {
        levelsDb.Sort();
        double medianDb = levelsDb[(levelsDb.Length - 1) / 2];
        double sumDb = 0;
        foreach (double levelDb in levelsDb)
        {
            sumDb += Math.Abs(levelDb - medianDb) > Texture.SpikeDb ? medianDb : levelDb;
        }

        return sumDb / levelsDb.Length;
    }
}
