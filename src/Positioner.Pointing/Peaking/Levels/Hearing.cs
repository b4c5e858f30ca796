namespace Positioner.Pointing.Peaking.Levels;

/// <summary>Whether the signal is there now, and for how long it has not been: by the level, and by the receiver's own lock.</summary>
internal sealed class Hearing
{
    /// <summary>A shorter silence is a fade.</summary>
    public const double ShortestBlockageS = 2;

    // A pause may run this much over the usual before it counts as a blockage.
    private const double PauseMargin = 1.5;
    private const double LockedLevelMemory = 0.1;
    private const int MostBinsApart = 2;

    // For a while, fades and the dither can look like keying. But nothing that is heard falls this far under a true pause.
    private const double ConvincingKeyingS = 20;
    private const double ConvincingGapDb = 12;
    private const double UnderPauseDb = 3;
    private const double NullDb = 8;
    private double _keyedS;
    private double _heardAtS;
    private double _latestAtS;
    private long _binsSinceHeard;
    private (double Last, double BeforeLast) _pausesS;
    private readonly double[] _levelsDb = new double[LevelWindow.Capacity];
    private int _levels;

    // A level above this that is not locked on is another source's.
    private double _foreignAboveDb;
    private double _lockedDb;
    private bool _wasForeign;

    public SilenceThreshold Threshold { get; private set; } = SilenceThreshold.None;

    /// <summary>What the receiver last said; null where it does not say.</summary>
    public bool? Locked { get; private set; }

    /// <summary>The receiver says that what it hears is not the wanted signal, and is believed.</summary>
    public bool IsVetoed => _wasForeign;

    /// <summary>The level in a beacon's pauses when they last stood out; NaN if they never have. A tumble may hide them for a while.</summary>
    public double PauseDb { get; private set; }

    /// <summary>The level drops deeply but never for long, as it does where the dither crosses a null.</summary>
    public bool Flickers => _pausesS.Last == 0 && Threshold.GapDb > NullDb;

    public double SilentS => _latestAtS - _heardAtS;

    /// <summary>It has been silent for longer than this signal usually pauses.</summary>
    public bool IsBlocked { get; private set; }

    // One long silence may have been a bridge. Two make a habit.
    private double UsualPauseS => Math.Min(_pausesS.Last, _pausesS.BeforeLast);

    public void Reset()
    {
        _lockedDb = double.NaN;
        _wasForeign = false;
        Locked = null;
        _pausesS = default;
    }

    public void Restart(double nowS)
    {
        Threshold = SilenceThreshold.None;
        _levels = 0;
        _keyedS = 0;
        PauseDb = double.NaN;
        IsBlocked = false;
        _heardAtS = nowS;
        _latestAtS = nowS;
    }

    public bool Hears(in LevelBin bin) => bin.LevelDb > Threshold.BelowDb && !IsForeign(bin);

    /// <summary>It is in one of a beacon's pauses, which by the last ones will go on for longer than this.</summary>
    public bool StaysSilentFor(double leastS) => Threshold.IsKeyed && _binsSinceHeard > 0 && SilentS + leastS < UsualPauseS;

    /// <param name="quietDb">The level away from the target; NaN where it is not known.</param>
    /// <param name="mayLackLock">A signal that is too weak to lock on is still worth peaking on.</param>
    public void Add(in LevelBin bin, double binS, double quietDb, bool mayLackLock)
    {
        Locked = bin.Locked;
        if (bin.Locked == true)
        {
            _lockedDb = double.IsNaN(_lockedDb) ? bin.LevelDb : double.Lerp(_lockedDb, bin.LevelDb, LockedLevelMemory);
        }

        _foreignAboveDb = mayLackLock ? _lockedDb : double.NegativeInfinity;
        _wasForeign = IsForeign(bin);
        _latestAtS = bin.AtS;
        _binsSinceHeard++;

        // One bin may be a spike. A tumble may hide the bins between two.
        bool endsSilence = Hears(bin) && (!IsBlocked || _binsSinceHeard <= MostBinsApart);
        _binsSinceHeard = Hears(bin) ? 0 : _binsSinceHeard;
        if (endsSilence)
        {
            _pausesS = SilentS > ShortestBlockageS ? (SilentS, _pausesS.Last) : _pausesS;
            _heardAtS = bin.AtS;
        }

        IsBlocked = SilentS > Math.Max(ShortestBlockageS, PauseMargin * UsualPauseS);

        // A long blockage must not come to pass for the usual level.
        if (!IsBlocked)
        {
            Remember(bin.LevelDb, binS, silenceDb: double.IsNaN(PauseDb) ? quietDb : PauseDb);
        }
    }

    private bool IsForeign(in LevelBin bin) => bin.Locked == false && bin.LevelDb > _foreignAboveDb;

    private void Remember(double levelDb, double binS, double silenceDb)
    {
        if (_levels == _levelsDb.Length)
        {
            Array.Copy(_levelsDb, 1, _levelsDb, 0, --_levels);
        }

        _levelsDb[_levels++] = levelDb;
        Threshold = SilenceThreshold.Of(_levelsDb.AsSpan(0, _levels), binS, silenceDb);
        NotePauses(binS);
    }

    private void NotePauses(double binS)
    {
        _keyedS = Threshold.IsKeyed ? _keyedS + binS : 0;
        if (Threshold.IsKeyed && (_keyedS > ConvincingKeyingS || Threshold.GapDb > ConvincingGapDb))
        {
            PauseDb = Threshold.OffDb;
        }
        else if (_levels > 1 && Math.Max(_levelsDb[_levels - 1], _levelsDb[_levels - 2]) < PauseDb - UnderPauseDb)
        {
            PauseDb = double.NaN;
        }
    }
}
