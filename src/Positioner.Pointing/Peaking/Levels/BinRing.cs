namespace Positioner.Pointing.Peaking.Levels;

/// <summary>The mean of a few levels in a row.</summary>
/// <param name="Locked">False if any of them was not locked.</param>
internal readonly record struct LevelBin(double AtS, double LevelDb, bool? Locked, TargetGeometry Target)
{
    /// <summary>What the level would have been without the wanted signal; NaN where that is not known.</summary>
    public double FloorDb { get; init; } = double.NaN;

    /// <summary>That floor is the lowest level that the receiver gives, and not its noise.</summary>
    public bool FloorIsClamp { get; init; }

    /// <summary>How far a mapped transmitter may still pull the peak, by the map's own error.</summary>
    public double PullDeg { get; init; }
}

/// <summary>The newest bins. Each has where the beam was for it, under each delay that the receiver may have.</summary>
internal class BinRing(int capacity)
{
    private readonly LevelBin[] _bins = new LevelBin[capacity];
    private readonly BeamOffset[] _beams = new BeamOffset[capacity * ReceiverDelay.Count];
    private long _first;

    /// <summary>How many bins it has ever kept.</summary>
    public long Total { get; private set; }

    public int Count => (int)(Total - _first);

    /// <summary>The oldest is 0.</summary>
    public ref readonly LevelBin this[int index] => ref _bins[(_first + index) % capacity];

    public BeamOffset Beam(int index, int delay) => _beams[(_first + index) % capacity * ReceiverDelay.Count + delay];

    public ReadOnlySpan<BeamOffset> Beams(int index) =>
        _beams.AsSpan((int)((_first + index) % capacity) * ReceiverDelay.Count, ReceiverDelay.Count);

    /// <summary>The share of the bins that stand at the very same highest level, as a saturated receiver's do.</summary>
    public double ClippedShare()
    {
        double highestDb = double.NegativeInfinity;
        int repeats = 0;
        for (int i = 0; i < Count; i++)
        {
            double aboveDb = this[i].LevelDb - highestDb;
            repeats = aboveDb > LevelTexture.SameLevelDb ? 0 : repeats + (aboveDb > -LevelTexture.SameLevelDb ? 1 : 0);
            highestDb = Math.Max(highestDb, this[i].LevelDb);
        }

        return (double)repeats / Math.Max(1, Count);
    }

    public virtual void Clear() => _first = Total;

    /// <param name="shift">Added to each of the beams.</param>
    public void Add(in LevelBin bin, ReadOnlySpan<BeamOffset> beams, BeamOffset shift = default)
    {
        int place = (int)(Total++ % capacity);
        _bins[place] = bin;
        for (int delay = 0; delay < ReceiverDelay.Count; delay++)
        {
            _beams[place * ReceiverDelay.Count + delay] = beams[delay] + shift;
        }

        _first = Math.Max(_first, Total - capacity);
    }
}
