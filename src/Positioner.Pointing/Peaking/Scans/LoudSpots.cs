namespace Positioner.Pointing.Peaking.Scans;

/// <summary>What came of trying a spot.</summary>
internal enum Finding
{
    Untried,

    /// <summary>Nothing was there any more. It may be a beacon, so it is tried again.</summary>
    Silent,
    SideLobe,

    /// <summary>The receiver would not lock on it, or it did not move with the target.</summary>
    OtherSource,
}

/// <summary>A place, against the track, where a search heard more than round about.</summary>
internal readonly record struct Spot(BeamOffset At, double LevelDb, bool IsLocked, Finding Finding = Finding.Untried, int Tries = 0);

/// <summary>The loudest places that a search has passed, a beamwidth or more apart, and what came of trying them.</summary>
internal sealed class LoudSpots(double beamwidthDeg)
{
    /// <summary>A spot that stands this far out is a source, and no chance of the noise or the fading.</summary>
    public const double ConvincingDb = 9;

    private const int Capacity = 24;
    private const int MostTries = 4;

    // A lock outranks any level.
    private const double LockWorthDb = 1000;

    // This far under a source that was passed over, and this near it, is one of its side lobes.
    private const double SideLobeDb = 12;
    private const double SideLobeBeamwidths = 3;
    private const double FlankBeamwidths = 1.4;
    private readonly Spot[] _spots = new Spot[Capacity];
    private int _count;
    private int _levels;

    /// <summary>The mean of all levels passed.</summary>
    public double MeanDb { get; private set; }

    public double LoudestDb => Loudest() is { } loudest ? _spots[loudest].LevelDb : double.NegativeInfinity;

    public int Count => _count;

    public Spot this[int index] => _spots[index];

    public void Clear()
    {
        _count = 0;
        _levels = 0;
    }

    public void Add(Spot heard)
    {
        MeanDb += (heard.LevelDb - MeanDb) / ++_levels;
        int weakest = -1;
        for (int i = 0; i < _count; i++)
        {
            var spot = _spots[i];
            if ((spot.At - heard.At).LengthDeg < beamwidthDeg)
            {
                // A side lobe can lie this near to its own main lobe.
                bool isNews = spot.Tries == 0 ? Rank(heard) > Rank(spot) : Rank(heard) > Rank(spot) + SideLobeDb / 2;
                _spots[i] = isNews ? heard : spot;
                return;
            }

            weakest = spot.Tries == 0 && (weakest < 0 || Rank(spot) < Rank(_spots[weakest])) ? i : weakest;
        }

        if (_count < Capacity)
        {
            _spots[_count++] = heard;
        }
        else if (weakest >= 0 && Rank(heard) > Rank(_spots[weakest]))
        {
            _spots[weakest] = heard;
        }
    }

    /// <summary>Another source stands still, so it falls behind a moving target.</summary>
    public void Drift(BeamOffset travel)
    {
        for (int i = 0; i < _count; i++)
        {
            _spots[i] = _spots[i].Finding == Finding.OtherSource ? _spots[i] with { At = _spots[i].At - travel } : _spots[i];
        }
    }

    public void Move(int index, Spot to) => _spots[index] = to;

    public void Tried(int index, Finding finding) =>
        _spots[index] = _spots[index] with { Finding = finding, Tries = _spots[index].Tries + 1 };

    /// <summary>The best spot still worth trying, or null.</summary>
    public int? Best(double leastDb)
    {
        int? best = null;
        for (int i = 0; i < _count; i++)
        {
            var spot = _spots[i];
            bool isOpen = spot.Finding <= Finding.Silent && spot.Tries < MostTries && Rank(spot) > leastDb && !IsExplained(spot);
            best = isOpen && (best is not { } rival || Rank(spot) > Rank(_spots[rival])) ? i : best;
        }

        return best;
    }

    /// <summary>The loudest spot, tried or not, or null.</summary>
    public int? Loudest()
    {
        int? loudest = null;
        for (int i = 0; i < _count; i++)
        {
            loudest = loudest is not { } rival || _spots[i].LevelDb > _spots[rival].LevelDb ? i : loudest;
        }

        return loudest;
    }

    /// <summary>How much louder a spot is than any beyond its own flanks.</summary>
    public double Lead(int index)
    {
        double rivalDb = MeanDb;
        foreach (var other in _spots.AsSpan(0, _count))
        {
            bool isApart = (other.At - _spots[index].At).LengthDeg > FlankBeamwidths * beamwidthDeg;
            rivalDb = isApart ? Math.Max(rivalDb, other.LevelDb) : rivalDb;
        }

        return _spots[index].LevelDb - rivalDb;
    }

    private static double Rank(in Spot spot) => spot.LevelDb + (spot.IsLocked ? LockWorthDb : 0);

    // What is no louder than a side lobe cannot be the main one.
    private bool IsExplained(in Spot spot)
    {
        foreach (var tried in _spots.AsSpan(0, _count))
        {
            bool isNear = (tried.At - spot.At).LengthDeg < SideLobeBeamwidths * beamwidthDeg;
            bool isItsSideLobe = tried.Finding == Finding.OtherSource && isNear && Rank(spot) < tried.LevelDb - SideLobeDb;
            if (isItsSideLobe || (tried.Finding == Finding.SideLobe && Rank(spot) < Rank(tried) + SideLobeDb / 4))
            {
                return true;
            }
        }

        return false;
    }
}
