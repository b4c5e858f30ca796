namespace Positioner.Pointing.Peaking;

/// <summary>Where the beam really was over the last ten seconds, so that a late level meets the pointing it was measured at.</summary>
internal sealed class BeamHistory
{
    private const int Capacity = 1024;
    private readonly (double AtS, BeamOffset Offset)[] _samples = new (double, BeamOffset)[Capacity];
    private long _count;

    public bool IsEmpty => _count == 0;

    public void Clear() => _count = 0;

    public void Add(double atS, BeamOffset offset) => _samples[_count++ % Capacity] = (atS, offset);

    public bool Reaches(double atS) => !IsEmpty && _samples[Oldest % Capacity].AtS <= atS;

    /// <summary>The offset at a time, or at the nearest that it holds. It must not be empty.</summary>
    public BeamOffset At(double atS)
    {
        long before = Oldest;
        long after = _count - 1;
        while (after - before > 1)
        {
            long middle = (before + after) / 2;
            (before, after) = _samples[middle % Capacity].AtS <= atS ? (middle, after) : (before, middle);
        }

        var earlier = _samples[before % Capacity];
        var later = _samples[after % Capacity];
        double share = later.AtS > earlier.AtS ? Math.Clamp((atS - earlier.AtS) / (later.AtS - earlier.AtS), 0, 1) : 0;
        return earlier.Offset + (later.Offset - earlier.Offset) * share;
    }

    /// <summary>The mean offset over a time about a moment, by Gauss's rule of two points.</summary>
    public BeamOffset Mean(double atS, double overS)
    {
        double apartS = overS / Math.Sqrt(12);
        return overS > 0 ? (At(atS - apartS) + At(atS + apartS)) * 0.5 : At(atS);
    }

    private long Oldest => Math.Max(0, _count - Capacity);
}
