namespace Positioner.Pointing.Peaking.Levels;

/// <summary>Notes a level that has stood a little above the quiet one, as a signal does that is too weak to show its lobe.</summary>
internal sealed class FaintSignal
{
    private const double MemoryS = 4;

    /// <summary>Its running mean is as noisy as a plain one over this long.</summary>
    public const double MeanS = 2 * MemoryS;

    private const double LeastRiseDb = 0.6;
    private const double RiseSigmas = 4;

    // A spike counts for no more than this.
    private const double MostAboveDb = 3;

    // Noise seldom gets over a clamp, so it tells more how often the level does than how far. About half the time will do.
    private const double MostOverClampDb = 0.6;
    private const double LeastOverClampDb = 0.28;

    private double _aboveDb;

    public bool WasHeard { get; private set; }

    /// <summary>For a new target.</summary>
    public void Reset() => WasHeard = false;

    /// <summary>What was heard stays so, since a faint signal is often lost again before it has risen far.</summary>
    public void Restart() => _aboveDb = 0;

    /// <param name="aboveDb">A bin against the quiet level; NaN where that is not known.</param>
    /// <param name="noiseDb">Of a mean over <see cref="MeanS"/>.</param>
    /// <param name="isOverClamp">The quiet level is a receiver's clamp.</param>
    public void Add(double aboveDb, double binS, double noiseDb, bool isOverClamp)
    {
        double mostDb = isOverClamp ? MostOverClampDb : MostAboveDb;
        _aboveDb = double.Lerp(_aboveDb, Math.Clamp(aboveDb, -mostDb, mostDb), Math.Min(1, binS / MemoryS));
        WasHeard |= _aboveDb > (isOverClamp ? LeastOverClampDb : LeastRiseDb + RiseSigmas * noiseDb);
    }
}
