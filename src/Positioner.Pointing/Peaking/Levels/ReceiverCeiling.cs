namespace Positioner.Pointing.Peaking.Levels;

/// <summary>
/// The level above which a receiver saturates: the highest that it has given, where levels pile up on that very number. A level
/// that reaches it is a signal, and no other place in the sky could be heard to be better.
/// </summary>
internal sealed class ReceiverCeiling
{
    // A level that only ever has one value may as well be a floor, to which the receiver clamps its noise.
    private const double LeastDepthDb = 2;
    private const int UsualDeepLevels = 3;

    // The top step of a receiver that counts in whole steps is no fuller than the next.
    private const double PileRatio = 3;
    private const double LeastPile = 5;
    private const double StepTolerance = 1.5;

    // Spikes reach the ceiling too, but not as often as this.
    private const double LeastShare = 0.1;
    private const double MemoryS = 30;

    private readonly int _leastDeepLevels;
    private double _highestDb;
    private double _stepDb;
    private double _lastDb;
    private double _lastAtS;
    private int _deepLevels;
    private Tally _recent;

    /// <param name="leastDeepLevels">So many levels must have been well under a pile for it to count.</param>
    public ReceiverCeiling(int leastDeepLevels = UsualDeepLevels)
    {
        _leastDeepLevels = leastDeepLevels;
        Reset();
    }

    /// <summary>NaN until levels have piled up.</summary>
    public double LevelDb { get; private set; }

    /// <summary>The recent levels often stand at the ceiling.</summary>
    public bool IsReached { get; private set; }

    /// <summary>They often stand at their highest number, which may also be only the top one of a receiver's steps.</summary>
    public bool MayBeReached => _recent.AtTop > LeastShare * _recent.All;

    /// <summary>For a new target, for which the receiver may be retuned.</summary>
    public void Reset()
    {
        _highestDb = double.NegativeInfinity;
        _stepDb = double.PositiveInfinity;
        _lastDb = double.NaN;
        _deepLevels = 0;
        LevelDb = double.NaN;
        Restart();
    }

    /// <summary>For another place. The ceiling is still the same.</summary>
    public void Restart()
    {
        _recent = default;
        _lastAtS = double.NaN;
        IsReached = false;
    }

    public void Add(double levelDb, double atS)
    {
        NoteRange(levelDb);
        _recent.Fade(double.IsNaN(_lastAtS) ? 1 : Math.Exp((_lastAtS - atS) / MemoryS));
        _lastAtS = atS;

        double depthDb = _highestDb - levelDb;
        bool isAtTop = depthDb < LevelTexture.SameLevelDb;
        _recent.All++;
        _recent.AtTop += isAtTop ? 1 : 0;
        _recent.NextStep += !isAtTop && depthDb < StepTolerance * _stepDb ? 1 : 0;

        bool isPiled = _deepLevels >= _leastDeepLevels && _recent.AtTop > LeastPile + PileRatio * _recent.NextStep;
        LevelDb = isPiled ? _highestDb : LevelDb;
        IsReached = isPiled && MayBeReached;
    }

    private void NoteRange(double levelDb)
    {
        double changeDb = Math.Abs(levelDb - _lastDb);
        _stepDb = changeDb > LevelTexture.SameLevelDb ? Math.Min(_stepDb, changeDb) : _stepDb;
        _lastDb = levelDb;
        if (levelDb > _highestDb + LevelTexture.SameLevelDb)
        {
            _highestDb = levelDb;
            _recent = new() { All = _recent.All };
            LevelDb = double.NaN;
        }

        _deepLevels += _deepLevels < _leastDeepLevels && levelDb < _highestDb - LeastDepthDb ? 1 : 0;
    }

    private struct Tally
    {
        public double All;
        public double AtTop;
        public double NextStep;

        public void Fade(double share)
        {
            All *= share;
            AtTop *= share;
            NextStep *= share;
        }
    }
}
