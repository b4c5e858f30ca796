namespace Positioner.Pointing.Peaking.Levels;

/// <summary>The signs of a signal that cost nothing: a level that rises, that is keyed, or that is higher than away from the target.</summary>
internal sealed class SignalSigns(QuietLevel quiet, ReceiverCeiling ceiling)
{
    private const int BinsToSettle = 6;
    private const double RiseDb = 3;
    private const double RiseSigmas = 3;

    // A rise of this much in a moment is a transmitter that has come on.
    private const double SwitchOnDb = 5;
    private const double SameAsQuietDb = 1.2;

    // No move of the beam raises the level by this much in three bins.
    private const double BeyondOwnMovesDb = 10;

    // A lock this old was on the wanted signal before any rise, though a pause or a fade may have broken it since.
    private const double OldLockS = 5;

    // Weather changes the usual level no faster than this. Growth beyond that by so much is another signal.
    private const double WeatherDbS = 0.05;
    private const double GrowthDb = 6;

    // A signal that was there all along saturates the receiver within this time, if ever.
    private const double UnsaturatedS = 20;

    private (double Last, double BeforeLast) _levelsDb;
    private double _lastOfThreeDb;
    private double _loudestDb;
    private (double Last, double BeforeLast) _steadyDb;
    private double _recentDb;
    private int _count;
    private bool _hasBeenKeyed;
    private bool _hasSaturated;
    private double _beganAtS;
    private double _risenAtS;
    private double _firstLockedAtS;
    private (double AtS, double LevelDb) _accustomed;

    /// <summary>The last bin took the level well above all before it.</summary>
    public bool HasJustRisen { get; private set; }

    /// <summary>And it did so at once.</summary>
    public bool HasJustSwitchedOn { get; private set; }

    /// <summary>The usual level has just come to be well above what it was. It tells of a beacon that came on in a fade.</summary>
    public bool HasJustGrown { get; private set; }

    /// <summary>After a time well under the receiver's ceiling, the level has just reached it. How far it rose is hidden.</summary>
    public bool HasJustSaturated { get; private set; }

    public bool SuggestSignal { get; private set; }

    public bool SuggestSilence { get; private set; }

    public void Restart()
    {
        _count = 0;
        _loudestDb = double.NegativeInfinity;
        _hasBeenKeyed = false;
        _hasSaturated = false;
        _beganAtS = double.PositiveInfinity;
        _risenAtS = double.NegativeInfinity;
        HasJustRisen = false;
        HasJustGrown = false;
        SuggestSignal = false;
        SuggestSilence = false;
        _firstLockedAtS = double.PositiveInfinity;
        _accustomed = (0, double.NaN);
    }

    /// <summary>The beam has left the track for a search, and has heard this there.</summary>
    public void NoteSwitchOn() => _hasBeenKeyed = true;

    /// <param name="responds">The level follows the pointing, so the beam's own moves may be what raises it.</param>
    public void Add(in LevelBin bin, in SilenceThreshold levels, double noiseDb, bool responds)
    {
        // Two spikes in a row do happen. Even three do, which must not undo what a responding level has taught.
        double ofThreeDb = Math.Min(bin.LevelDb, Math.Min(_levelsDb.Last, _levelsDb.BeforeLast));
        double levelDb = responds && _count > BinsToSettle ? Math.Min(ofThreeDb, _lastOfThreeDb) : ofThreeDb;
        _lastOfThreeDb = ofThreeDb;
        NoteSaturation(bin);
        NoteGrowth(bin, levels);
        _levelsDb = (bin.LevelDb, _levelsDb.Last);
        if (++_count < 3)
        {
            _recentDb = bin.LevelDb;
            return;
        }

        bool isSettled = _count > BinsToSettle;
        double marginDb = Math.Max(RiseDb, RiseSigmas * noiseDb);
        HasJustRisen =
            isSettled && !IsVouchedFor(bin) && levelDb > _loudestDb + (responds ? Math.Max(BeyondOwnMovesDb, marginDb) : marginDb);
        HasJustSwitchedOn =
            HasJustRisen
            && (!_hasBeenKeyed || levelDb > _loudestDb + 2 * SwitchOnDb)
            && levelDb > _recentDb + Math.Max(SwitchOnDb, marginDb);

        // A receiver that averages spreads a switch-on over some bins, so what the beam's moves gain is allowed for a little later.
        double countedDb =
            HasJustRisen || !isSettled ? levelDb
            : responds ? _steadyDb.BeforeLast
            : _loudestDb;
        _loudestDb = Math.Max(_loudestDb, countedDb);
        _steadyDb = (levelDb, _steadyDb.Last);
        _recentDb = (_recentDb + levelDb) / 2;

        _hasBeenKeyed |= HasJustSwitchedOn || levels.IsKeyed;
        SuggestSignal = _hasBeenKeyed || _hasSaturated || bin.Locked == true || levels.UsualDb > quiet.LevelDb + marginDb;
        SuggestSilence = !SuggestSignal && Math.Abs(levels.UsualDb - quiet.LevelDb) < SameAsQuietDb;
    }

    private bool IsVouchedFor(in LevelBin bin) => bin.AtS - _firstLockedAtS > OldLockS;

    private void NoteSaturation(in LevelBin bin)
    {
        _beganAtS = Math.Min(_beganAtS, bin.AtS);
        _risenAtS = HasJustGrown || HasJustRisen ? bin.AtS : _risenAtS;
        bool isNew = ceiling.IsReached && !_hasSaturated && bin.AtS - _beganAtS > UnsaturatedS && !IsVouchedFor(bin);
        HasJustSaturated = isNew && (ceiling.LevelDb > _accustomed.LevelDb + RiseDb || bin.AtS - _risenAtS < UnsaturatedS);
        _hasSaturated |= ceiling.IsReached;
    }

    private void NoteGrowth(in LevelBin bin, in SilenceThreshold levels)
    {
        _firstLockedAtS = bin.Locked == true ? Math.Min(_firstLockedAtS, bin.AtS) : _firstLockedAtS;
        double weatherDb = WeatherDbS * (bin.AtS - _accustomed.AtS);
        HasJustGrown = levels.UsualDb > _accustomed.LevelDb + GrowthDb && !IsVouchedFor(bin);
        bool startsAfresh = HasJustGrown || HasJustRisen || double.IsNaN(_accustomed.LevelDb);
        double changeDb = Math.Clamp(levels.UsualDb - _accustomed.LevelDb, -Math.Abs(weatherDb), Math.Abs(weatherDb));
        _accustomed = (bin.AtS, startsAfresh ? levels.UsualDb : _accustomed.LevelDb + changeDb);
    }
}
