using Positioner.Pointing.Readings;

namespace Positioner.Pointing.Peaking.Scans;

internal enum SearchNews
{
    None,

    /// <summary>A signal has come up on the track.</summary>
    HeardOnTrack,

    /// <summary>The level falls away from the track, so the beam was on something all along.</summary>
    TrackIsLoudest,

    /// <summary>A spot is worth trying.</summary>
    Spot,

    /// <summary>A spot that had the wrong shape is louder than all round it, so it is the main lobe all the same.</summary>
    OddSpot,
}

/// <summary>Looks for a signal round the track, further out with each excursion, and says when there is something to try.</summary>
internal sealed class Search
{
    // A louder lobe beside a spot shows within two turns of the spiral. From a side lobe, the main one is 1.7 beamwidths off.
    private const double RipeBeamwidths = 1.75;
    private const double SurroundedBeamwidths = 2.3;
    private const double OutsideBeamwidths = 0.9;

    // Within this distance a level that falls is the flank of a lobe on the track.
    private const double FlankBeamwidths = 1.5;
    private const double OnTrackBeamwidths = 0.5;

    // From a side lobe, a quick mount finds the main one within this time. After it, the side lobe is more likely a neighbour's.
    private const double LongestStayOutS = 20;

    private const double ShortestListenS = 0.8;
    private const double LevelsToListen = 2.2;
    private const double LockWaitS = 2;

    // With nothing heard anywhere, or no lock, the satellite is most likely off. A short listen would miss it if it came on as a beacon.
    private const double SilentListenS = 4;
    private const double TimeOfSilenceS = 6;
    private const double FirstRestS = 20;
    private const double LongestRestS = 300;

    private readonly double _beamwidthDeg;
    private readonly double _beaconPauseS;
    private readonly SearchPath _path;
    private readonly Excursions _excursions;
    private readonly LoudSpots _spots;
    private readonly SteadyLevel _steady;
    private readonly TrackLevel _track = new();
    private readonly ArcNeighbours _neighbours;
    private bool _isUnderWay;
    private bool _sawFlank;
    private bool _heardSomething;
    private bool _trackStayedSilent;
    private double _loudestOutsideDb;

    // Back on the track, a level above this shows that the flank was no fade.
    private double _unfadedDb;
    private double _beganAtS;
    private double _restS;
    private double _restsUntilS;
    private double _listensUntilS;
    private int _tried;

    public Search(double beamwidthDeg, double boundDeg, double beaconPauseS)
    {
        _beaconPauseS = beaconPauseS;
        _beamwidthDeg = beamwidthDeg;
        _path = new(beamwidthDeg, boundDeg);
        _excursions = new(beamwidthDeg, _path);
        _spots = new(beamwidthDeg);
        _steady = new(beamwidthDeg);
        _neighbours = new(beamwidthDeg, _spots, _track);
    }

    public SearchNews News { get; private set; }

    /// <summary>A whole search has ended with nothing. It is begun again after a rest.</summary>
    public bool FoundNothing { get; private set; }

    /// <summary>Since this search began, the track has been listened to for a beacon's whole pause.</summary>
    public bool HasWaitedOutPause { get; private set; }

    public bool IsResting { get; private set; }

    /// <summary>The spot that the news is of.</summary>
    public Spot Spot => _spots[_tried];

    public bool SpotIsConvincing => Spot.LevelDb > _spots.MeanDb + LoudSpots.ConvincingDb;

    public void Reset()
    {
        _spots.Clear();
        _isUnderWay = false;
        FoundNothing = false;
        _restS = FirstRestS;
        _restsUntilS = double.NegativeInfinity;
        _listensUntilS = double.NegativeInfinity;
    }

    /// <summary>Begins, or goes on from where it was broken off.</summary>
    public void Leave(in Moment now, TrackSound track)
    {
        // Only a search's first turn shows a flank.
        _isUnderWay &= !_track.IsFlatAbove(track);
        _track.Begin(track);
        _sawFlank = false;
        Resume(now);
    }

    /// <summary>Goes on after a spot has proved wrong.</summary>
    public void PassOver(in Moment now, Finding finding)
    {
        _spots.Tried(_tried, finding);
        Resume(now);
    }

    /// <summary>Goes on after a spot has proved to be the flank of another, which must wait its own turn.</summary>
    public void Relocate(in Moment now, Spot source)
    {
        _spots.Move(_tried, source);
        Resume(now);
    }

    /// <summary>Goes back to listen, and keeps the spot for later. A beacon that pauses there may have been pausing on the track too.</summary>
    public void WaitOutPause(in Moment now)
    {
        HasWaitedOutPause = true;
        _listensUntilS = now.NowS + _beaconPauseS;
        Resume(now);
    }

    /// <summary>Leaves a find that may be a neighbour, to hear whether the wanted satellite has come on.</summary>
    public void LookBack(in Moment now)
    {
        _spots.Tried(_tried, Finding.Silent);
        WaitOutPause(now);
    }

    public void Add(in LevelReading level, BeamOffset at, in Moment now)
    {
        if (!_steady.Add(level, at, now.Agility.LevelIntervalS))
        {
            return;
        }

        bool isNewLock = level.Locked == true && _track.Locked != true;
        if (level.AtS - _track.DelayS < _excursions.ListeningSinceS)
        {
            Note(isNewLock, now);
        }
        else if (isNewLock || _track.Listen(_steady, _neighbours.AreLikeTarget(now.Target)))
        {
            News = SearchNews.HeardOnTrack;
        }
        else if (_sawFlank && _steady.LowerDb > _unfadedDb)
        {
            News = SearchNews.TrackIsLoudest;
        }
    }

    /// <param name="neighboursWait">A spot on the GEO arc may be a neighbour, so the track is given longer first.</param>
    public BeamOffset Step(in Moment now, bool neighboursWait)
    {
        _spots.Drift(now.Target.RatePerS * (now.NextS - now.NowS));
        bool hearsSomething = HearsSomething();
        NoteSound(hearsSomething, now);
        bool isListening = double.IsFinite(_excursions.ListeningSinceS);
        _trackStayedSilent = hearsSomething && (_trackStayedSilent || isListening || _track.IsSideLobe);
        bool mayStayOut = MayStayOut(now);
        _excursions.IsBrief = !now.Target.IsMoving && (!hearsSomething || _track.IsVetoed);
        _excursions.Step(now, mayStayOut);
        if (News != SearchNews.None)
        {
            return _excursions.Scan;
        }

        if (_excursions.IsSweeping && hearsSomething && !_trackStayedSilent)
        {
            _excursions.ComeBack(now);
        }
        else if (_excursions.IsSweeping && RipeSpot(now, neighboursWait && _path.HasMadeDetour) is { } spot)
        {
            if (mayStayOut && !_neighbours.IsOnArc(_spots[spot], now.Target))
            {
                Offer(spot, SearchNews.Spot);
            }
            else
            {
                _excursions.ComeBack(now);
            }
        }
        else if (now.NowS > Math.Max(_listensUntilS, _excursions.ListeningSinceS + ListenS(now)) && _track.IsHeard)
        {
            _track.Settle();
            DecideOnTrack(now, neighboursWait);
        }

        return _excursions.Scan;
    }

    private void Resume(in Moment now)
    {
        News = SearchNews.None;
        _steady.Clear();
        _excursions.ComeBack(now);
    }

    // The first thing that a search hears after a time of silence is most likely the satellite, which has just come on.
    private void NoteSound(bool hearsSomething, in Moment now)
    {
        bool isFirst = hearsSomething && !_heardSomething && _isUnderWay;
        _heardSomething = hearsSomething;
        if (isFirst && !HasWaitedOutPause && !now.Target.IsMoving && now.NowS - _beganAtS > TimeOfSilenceS)
        {
            HasWaitedOutPause = true;
            _listensUntilS = now.NowS + _beaconPauseS;
        }
    }

    private void Note(bool isLocked, in Moment now)
    {
        _spots.Add(new(_steady.At, _steady.LowerDb, isLocked));
        bool isOutside = _steady.At.LengthDeg > OutsideBeamwidths * _beamwidthDeg;
        _loudestOutsideDb = isOutside ? Math.Max(_loudestOutsideDb, _steady.LowerDb) : _loudestOutsideDb;
        if (_excursions.IsSweeping && NothingLouderIsNear())
        {
            _track.RefuteSideLobe();
        }

        double levelDb = _track.IsStuck ? _steady.LowerDb : _steady.HigherDb;
        bool isNear = _steady.At.LengthDeg < FlankBeamwidths * _beamwidthDeg;
        bool isFlank = _track.IsFlat && isNear && levelDb < _track.LevelDb - _track.FlankDb;
        if (_excursions.IsSweeping && !_track.IsVetoed && (isFlank || TrackIsSurrounded()))
        {
            // A track that is far louder than all round it may have faded somewhat, as a pass goes on.
            double sameDb = _track.LevelDb - _track.FlankDb / 2;
            _unfadedDb = isFlank ? sameDb : Math.Min(sameDb, (_track.LevelDb + _spots.MeanDb) / 2);
            _sawFlank = true;
            _excursions.ComeBack(now);
        }
    }

    // A ridge through the track would have been met again on the way round.
    private bool TrackIsSurrounded() =>
        _path.RadiusDeg > (OutsideBeamwidths + 1) * _beamwidthDeg && _loudestOutsideDb < _track.LevelDb - _track.MarginDb;

    // Beside any side lobe lies a louder one, or the main lobe.
    private bool NothingLouderIsNear() =>
        _path.RadiusDeg > (SurroundedBeamwidths + 1) * _beamwidthDeg && _loudestOutsideDb < _track.LevelDb + _track.MarginDb;

    // A satellite whose side lobes are heard is on already, unless what is heard may be another.
    private bool MayStayOut(in Moment now)
    {
        if (!_trackStayedSilent)
        {
            return false;
        }

        bool hasTakenTooLong = _neighbours.AreLikeTarget(now.Target) && now.NowS - _beganAtS > LongestStayOutS;
        bool mayBeAnother = _track.IsVetoed || now.Target.IsMoving || hasTakenTooLong || _neighbours.LoudestIsOnArc(now.Target);
        return !mayBeAnother;
    }

    private bool HearsSomething() =>
        _track.IsSideLobe || (_spots.Loudest() is { } loudest && _spots[loudest].LevelDb > _track.LevelDb + 2 * _track.MarginDb);

    private double ListenS(in Moment now)
    {
        bool isUnlockedAtRest = _track.IsVetoed && !now.Target.IsMoving;
        double leastS =
            isUnlockedAtRest ? SilentListenS + LockWaitS
            : _track.IsVetoed || _sawFlank ? LockWaitS
            : HearsSomething() || now.Target.IsMoving ? ShortestListenS
            : SilentListenS;
        return _track.DelayS + Math.Max(leastS, LevelsToListen * now.Agility.LevelIntervalS);
    }

    private int? RipeSpot(in Moment now, bool neighboursWait)
    {
        double leastDb = (_track.IsVetoed ? _spots.MeanDb : Math.Max(_spots.MeanDb, _track.LevelDb)) + _track.MarginDb;
        if (!_isUnderWay || _spots.Best(leastDb) is not { } best)
        {
            return null;
        }

        var spot = _spots[best];
        bool mayBeNeighbour = _neighbours.MayInclude(spot, now.Target);
        if (mayBeNeighbour && (neighboursWait || _path.IsOnDetour || _neighbours.HasMirror(spot, now.Target)))
        {
            return null;
        }

        bool isPassed = _path.RadiusDeg > spot.At.LengthDeg + RipeBeamwidths * _beamwidthDeg;
        bool trackIsSwept = !_path.IsAlongTrack && _path.RadiusDeg == 0;
        bool isLeftBehind = _path.RadiusDeg > FlankBeamwidths * _beamwidthDeg && (_path.Point - spot.At).LengthDeg > _beamwidthDeg;
        bool towers = isLeftBehind && _spots.Lead(best) > TrackLevel.ToweringDb && spot.LevelDb > _track.LevelDb + LoudSpots.ConvincingDb;
        return spot.IsLocked || towers || isPassed || trackIsSwept || _path.IsDone ? best : null;
    }

    // Before a find on the arc is tried, the other side is looked at. The spiral would take far longer to get there.
    private (BeamOffset From, BeamOffset To)? UnseenMirror(in Moment now)
    {
        if (_path.HasMadeDetour || _path.IsDone || now.Target.Arc is not { } arc || RipeSpot(now, neighboursWait: false) is not { } find)
        {
            return null;
        }

        return _neighbours.MayInclude(_spots[find], now.Target) ? ArcNeighbours.MirrorStretch(_spots[find], arc) : null;
    }

    private void DecideOnTrack(in Moment now, bool neighboursWait)
    {
        _sawFlank = false;
        IsResting = true;
        if (UnseenMirror(now) is var (from, to))
        {
            _path.MakeDetour(from, to);
            GoOut(now);
        }
        else if (RipeSpot(now, neighboursWait) is { } spot)
        {
            Offer(spot, SearchNews.Spot);
        }
        else if (_isUnderWay && _neighbours.AreOnBothSides(now.Target))
        {
            _isUnderWay = false;
            _restS = LongestRestS;
            Rest(now);
        }
        else if (_isUnderWay && _path.IsDone)
        {
            if (RipeSpot(now, neighboursWait: false) is null)
            {
                End(now);
            }
        }
        else if (now.NowS >= _restsUntilS)
        {
            GoOut(now);
        }
    }

    private void GoOut(in Moment now)
    {
        if (!_isUnderWay)
        {
            _isUnderWay = true;
            _beganAtS = now.NowS;
            HasWaitedOutPause = false;
            _spots.Clear();
            _loudestOutsideDb = double.NegativeInfinity;
            _path.Begin(now.Target);
        }

        IsResting = false;
        _excursions.GoOut(now);
    }

    private void End(in Moment now)
    {
        _isUnderWay = false;
        if (_spots.Loudest() is { } loudest && IsOddMainLobe(_spots[loudest]))
        {
            Offer(loudest, SearchNews.OddSpot);
            return;
        }

        if (!_track.IsVetoed && _loudestOutsideDb < _track.LevelDb - _track.MarginDb && double.IsFinite(_loudestOutsideDb))
        {
            News = SearchNews.TrackIsLoudest;
            return;
        }

        Rest(now);
    }

    private void Rest(in Moment now)
    {
        FoundNothing = true;
        _restsUntilS = now.NowS + _restS;
        _restS = Math.Min(2 * _restS, LongestRestS);
    }

    private bool IsOddMainLobe(in Spot spot) =>
        spot.Finding == Finding.SideLobe
        && spot.LevelDb > _spots.MeanDb + TrackLevel.ToweringDb
        && _path.RadiusDeg > spot.At.LengthDeg + SurroundedBeamwidths * _beamwidthDeg;

    private void Offer(int spot, SearchNews news)
    {
        _tried = spot;
        IsResting = false;

        // So near, it is the track's own signal, and what was believed of the track still holds.
        bool isOnTrack = !_track.IsVetoed && Spot.At.LengthDeg < OnTrackBeamwidths * _beamwidthDeg;
        if (isOnTrack)
        {
            _spots.Tried(spot, Finding.Silent);
        }

        News = isOnTrack ? SearchNews.HeardOnTrack : news;
    }
}
