using Positioner.Pointing.Peaking.Levels;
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
    private const double OnTrackBeamwidths = 0.5;

    // The beam passes this near the track on its way out and back, and hears nearly the same.
    private const double PassingBeamwidths = 0.35;

    // Across its ridge, a side lobe's source is found within this time. After it, the side lobe may well be a neighbour's.
    private const double OwnSideLobeS = 30;

    private const double TimeOfSilenceS = 6;
    private const double FirstRestS = 20;
    private const double LongestRestS = 300;

    private readonly double _beamwidthDeg;
    private readonly double _beaconPauseS;
    private readonly SearchPath _path;
    private readonly Excursions _excursions;
    private readonly LoudSpots _spots;
    private readonly SteadyLevel _steady;
    private readonly TrackLevel _track;
    private readonly Listens _listens;
    private readonly ArcNeighbours _neighbours;
    private readonly Surroundings _surroundings;
    private readonly SpotChoice _choice;
    private bool _isUnderWay;
    private bool _heardSomething;
    private bool _trackStayedSilent;
    private double _beganAtS;
    private double _restS;
    private double _restsUntilS;
    private double _listensUntilS;
    private int _tried;

    public Search(double beamwidthDeg, double boundDeg, double beaconPauseS, ReceiverCeiling ceiling)
    {
        _beaconPauseS = beaconPauseS;
        _beamwidthDeg = beamwidthDeg;
        _path = new(beamwidthDeg, boundDeg);
        _excursions = new(beamwidthDeg, _path);
        _spots = new(beamwidthDeg);
        _steady = new(beamwidthDeg);
        _track = new(ceiling);
        _listens = new(beaconPauseS, _track);
        _neighbours = new(beamwidthDeg, _spots, _track);
        _surroundings = new(beamwidthDeg, _path, _spots, _track);
        _choice = new(beamwidthDeg, _path, _spots, _track, _neighbours);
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
        _surroundings.ForgetFlank();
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
        if (_steady.At.LengthDeg < PassingBeamwidths * _beamwidthDeg && _track.HasRisenToCeiling(_steady.LowerDb))
        {
            News = SearchNews.HeardOnTrack;
        }
        else if (level.AtS - _track.DelayS < _excursions.ListeningSinceS)
        {
            Note(isNewLock, now);
        }
        else if (isNewLock || HearsRise(level, now))
        {
            News = SearchNews.HeardOnTrack;
        }
        else if (_surroundings.BearsOutFlank(_steady))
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
        bool mayStayOut = MayStayOut(now.Target);
        bool mayBeOff = MayBeOff(hearsSomething, now);

        // To break off a first line would only mean flying it again.
        _excursions.IsBrief = mayBeOff && !_path.IsOnFirstLine;
        _excursions.Step(now, mayStayOut || _path is { CrossesRidge: true, IsOnFirstLine: true });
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
        else if (HasListened(mayBeOff, now))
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
        if (_surroundings.Add(_steady, _excursions.IsSweeping))
        {
            _excursions.ComeBack(now);
        }
    }

    // Beside a null, the beam's last small move changes the level by many decibels.
    private bool HearsRise(in LevelReading level, in Moment now)
    {
        bool isSettling = _track.IsSideLobe && level.AtS - _track.DelayS < _excursions.SettledAtS;
        return !isSettling && _track.Listen(_steady, _neighbours.AreLikeTarget(now.Target), _spots.LoudestDb);
    }

    // A satellite whose side lobes are heard is on already, unless what is heard may be another.
    private bool MayStayOut(in TargetGeometry target)
    {
        bool mayBeAnother = _track.IsVetoed || target.IsMoving || _neighbours.AreLikeTarget(target) || _neighbours.LoudestIsOnArc(target);
        return _trackStayedSilent && !mayBeAnother;
    }

    private bool MayBeOff(bool hearsSomething, in Moment now)
    {
        bool hasTakenLong = _isUnderWay && _neighbours.AreLikeTarget(now.Target) && now.NowS - _beganAtS > OwnSideLobeS;
        bool mayHearNeighbours = hasTakenLong || _neighbours.LoudestIsOnArc(now.Target);
        return !now.Target.IsMoving && (!hearsSomething || _track.IsVetoed || mayHearNeighbours);
    }

    private bool HearsSomething() => _track.IsSideLobe || _spots.LoudestDb > _track.LevelDb + 2 * _track.MarginDb;

    private bool HasListened(bool mayBeOff, in Moment now)
    {
        double untilS = _excursions.ListeningSinceS + _listens.LengthS(mayBeOff, _surroundings.SawFlank, now);
        return now.NowS > Math.Max(_listensUntilS, untilS) && _track.IsHeard;
    }

    private int? RipeSpot(in Moment now, bool neighboursWait) => _isUnderWay ? _choice.Ripe(now.Target, neighboursWait) : null;

    private void DecideOnTrack(in Moment now, bool neighboursWait)
    {
        _surroundings.ForgetFlank();
        IsResting = true;
        if (_isUnderWay && _choice.UnseenMirror(now.Target) is var (from, to))
        {
            _path.MakeDetour(from, to);
            GoOut(now);
        }
        else if (RipeSpot(now, neighboursWait) is { } spot)
        {
            Offer(spot, SearchNews.Spot);
        }
        else if (RipeSpot(now, neighboursWait: false) is not null)
        {
            // A find on the arc waits for its turn. More excursions could only miss the satellite as it comes on.
            IsResting = false;
        }
        else if (_isUnderWay && _neighbours.AreOnBothSides(now.Target))
        {
            _isUnderWay = false;
            _restS = LongestRestS;
            Rest(now);
        }
        else if (_isUnderWay && _path.IsDone)
        {
            End(now);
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
            _listens.Restart();
            HasWaitedOutPause = false;
            _spots.Clear();
            _surroundings.Clear();
            _path.Begin(now, _track.AcrossRidge);
        }

        IsResting = false;
        _listens.CountExcursion();
        _excursions.GoOut(now);
    }

    private void End(in Moment now)
    {
        _isUnderWay = false;
        if (_choice.OddMainLobe() is { } odd)
        {
            Offer(odd, SearchNews.OddSpot);
            return;
        }

        if (!_track.IsVetoed && _surroundings.AreQuieter)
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
