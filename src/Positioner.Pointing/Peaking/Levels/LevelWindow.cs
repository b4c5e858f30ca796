using Positioner.Pointing.Readings;

namespace Positioner.Pointing.Peaking.Levels;

/// <summary>The mean of a few levels in a row.</summary>
/// <param name="Locked">False if any of them was not locked.</param>
internal readonly record struct LevelBin(double AtS, double LevelDb, bool? Locked, TargetGeometry Target);

/// <summary>
/// The recent levels that were heard, in bins short enough to resolve the dither. Each bin has where the beam was for it, under each delay
/// that the receiver may have.
/// </summary>
internal sealed class LevelWindow
{
    public const int Capacity = 128;
    private const int MostInBin = 64;

    private readonly LevelBin[] _bins = new LevelBin[Capacity];
    private readonly BeamOffset[] _beams = new BeamOffset[Capacity * ReceiverDelay.Count];
    private readonly double[] _openLevelsDb = new double[MostInBin];
    private readonly BeamOffset[] _openBeams = new BeamOffset[ReceiverDelay.Count];
    private int _openCount;
    private double _openedAtS;
    private bool? _openLocked;
    private long _first;

    public LevelTexture Texture { get; } = new();

    public double BinS { get; set; } = double.NaN;

    /// <summary>How many bins it has ever kept.</summary>
    public long Total { get; private set; }

    public int Count => (int)(Total - _first);

    /// <summary>The bin that <see cref="Gather"/> last completed.</summary>
    public LevelBin Completed { get; private set; }

    /// <summary>The oldest is 0.</summary>
    public ref readonly LevelBin this[int index] => ref _bins[(_first + index) % Capacity];

    public BeamOffset Beam(int index, int delay) => _beams[(_first + index) % Capacity * ReceiverDelay.Count + delay];

    /// <summary>Where the beam was for the completed bin.</summary>
    public BeamOffset CompletedBeam(int delay) => _openBeams[delay];

    public void Clear()
    {
        _first = Total;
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
            var beam = history.At(level.AtS - ReceiverDelay.ChoicesS[delay]);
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
    public void Keep()
    {
        int place = (int)(Total++ % Capacity);
        _bins[place] = Completed;
        _openBeams.CopyTo(_beams, place * ReceiverDelay.Count);
        _first = Math.Max(_first, Total - Capacity);
    }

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
