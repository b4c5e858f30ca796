using Positioner.Pointing.Peaking.Belief;
using Positioner.Pointing.Peaking.Ground;
using Positioner.Pointing.Peaking.Levels;
using Positioner.Pointing.Peaking.Review;
using Positioner.Pointing.Peaking.Scans;
using Positioner.Pointing.Readings;

namespace Positioner.Pointing.Peaking;

/// <summary>
/// Decides where the beam works: on the track, away on a search, or trying what a search has found. It leaves the track only
/// on evidence that the main lobe is not there, and never for want of evidence that it is.
/// </summary>
internal sealed class GradientPeaking : IPeakingMethod
{
    private const double MostIntruderProbability = 0.2;

    // The rest of the transmitter's room is left for the doubt, and for the mount's own error.
    private const double DitherShareOfRelease = 0.6;
    private const double LeastUsefulBeamwidths = 0.025;

    // The first sighting is made before the noise is known, and the attitude filter cannot take a mistake back.
    private const int SightingsToEngage = 2;

    // Where a find may be a neighbour, the track is listened to again after this long, and then ever less often.
    private const double FirstLookBackS = 120;
    private const double LookBackGrowth = 4;

    private readonly PeakingSettings _settings;
    private readonly OffsetBelief _belief;
    private readonly BeamHistory _history;
    private readonly AttitudeAnchor? _anchor;
    private readonly LobeFollower _follower;
    private readonly TrackWatch _watch;
    private readonly SecondThoughts _thoughts;
    private readonly Search _search;
    private readonly Trial _trial;
    private Place _place;
    private bool _isPaused;
    private bool _isFresh;
    private bool _hasSearched;
    private bool _isOnFind;
    private bool _mayBeNeighbour;
    private bool _hasMovedWithTarget;
    private double _lookBackS;
    private double _lookBackAtS;

    public GradientPeaking(PeakingSettings settings, OffsetBelief belief, BeamHistory history, bool platformMoves, AttitudeAnchor? anchor)
    {
        _anchor = anchor;
        _settings = settings;
        _belief = belief;
        _history = history;
        var delay = new ReceiverDelay();

        // A vehicle's errors change too fast for old levels to tell of them.
        var hindsight = platformMoves ? null : new Hindsight(settings, belief, delay);
        _follower = new(settings.BeamwidthDeg, belief, history, anchor, hindsight, delay);
        Survey = new(settings, _follower.Quiet, delay);
        _watch = new(settings, _follower, belief);
        _thoughts = new(settings, platformMoves, belief, _follower, _watch);
        _search = new(settings.BeamwidthDeg, settings.SearchRadiusDeg, settings.BeaconPauseS, _follower.Ceiling);
        _trial = new(settings.BeamwidthDeg, _follower, belief);
    }

    private enum Place
    {
        OnTrack,
        Searching,
        OnTrial,
    }

    public GroundSurvey Survey { get; }

    public PeakingState State =>
        new(Stage, DitherDeg: _isPaused || _place == Place.Searching ? 0 : _follower.Pilot.DitherDeg)
        {
            Trouble = Trouble,
            IsOnMainLobe = Stage == PeakingStage.Locked && _watch.IsOnMainLobe,
            IsDoubtful =
                _mayBeNeighbour
                || !_hasMovedWithTarget
                || _follower.IsCluttered
                || _belief.IntruderProbability > MostIntruderProbability
                || _follower.Hearing.Locked == false,
        };

    private PeakingStage Stage =>
        _follower.Drive.IsTooCoarse ? PeakingStage.Waiting
        : _isPaused ? (_watch.IsLocked ? PeakingStage.Holding : PeakingStage.Waiting)
        : _place == Place.Searching ? (_search.IsResting ? PeakingStage.Waiting : PeakingStage.Searching)
        : _place == Place.OnTrial && !_trial.IsAccepted ? PeakingStage.Probing
        : _watch.IsLocked ? (_follower.Hearing.IsBlocked ? PeakingStage.Holding : PeakingStage.Locked)
        : _follower.IsProbing ? PeakingStage.Probing
        : PeakingStage.Listening;

    private PeakingTrouble Trouble =>
        _follower.Drive.IsTooCoarse ? PeakingTrouble.DriveTooCoarse
        : _watch.IsLocked ? (_mayBeNeighbour ? PeakingTrouble.MayBeNeighbour : PeakingTrouble.None)
        : _search.FoundNothing ? PeakingTrouble.FoundNothing
        : _hasSearched || _watch.HasGivenUp ? PeakingTrouble.NothingOnTrack
        : PeakingTrouble.None;

    // Its level is flat, but that is no sign that the beam has moved for nothing.
    private bool IsOnSaturatedFind => _isOnFind && _follower.Ceiling.IsReached;

    public void Reset()
    {
        _follower.Reset();
        Survey.Reset();
        _watch.Reset();
        _search.Reset();
        _place = Place.OnTrack;
        _isPaused = true;
        _isFresh = true;
        _hasSearched = false;
        _mayBeNeighbour = false;
        _lookBackS = FirstLookBackS;
    }

    /// <summary>The target, with what is known of transmitters on the ground.</summary>
    public TargetGeometry WithGround(in TargetGeometry target) =>
        target with
        {
            IsSurveyed = Survey.IsComplete,
            IsBesideIntruder = _follower.ClutterWithoutMap != Clutter.None,
        };

    public void Pause() => _isPaused = true;

    /// <summary>A level from while the beam was far from the target, or the target was not up.</summary>
    public void AddQuiet(in LevelReading level, bool isAtRise)
    {
        _follower.Quiet.Clamp.Add(level);
        Survey.Add(level, isAtRise);
        if (!Survey.IsAway)
        {
            _follower.Quiet.Add(level.LevelDb, isAtRise);
        }
    }

    public void Add(in LevelReading level, in Moment now)
    {
        _follower.Ceiling.Add(level.LevelDb, level.AtS);
        if (_place == Place.Searching)
        {
            _search.Add(level, _history.At(level.AtS - _follower.Delay.Seconds) - _belief.Jumps, now);
            return;
        }

        // What moves with a satellite is that satellite, even while it is too weak to lock on.
        bool mayLackLock = now.Target.IsMoving || (_place == Place.OnTrial && !_trial.IsAccepted);
        if (_follower.Add(level, now, mayLackLock, _watch.IsLocked || _place == Place.OnTrial) is { } bin)
        {
            _watch.Add(bin, now);
            _trial.Add(bin);

            // On what a search has found, it is the beam's own climb that raises the level.
            if (_place == Place.OnTrack && !_isOnFind)
            {
                _thoughts.TakeRise(now);
            }
        }
    }

    public BeamOffset Step(in Moment now)
    {
        if (_isPaused)
        {
            Resume(now);
        }

        switch (_place)
        {
            case Place.Searching:
                var scan = _search.Step(now, neighboursWait: _watch.QuietS(now) < _settings.HoldS);
                return TakeNews(now) ? default : scan;
            case Place.OnTrial:
                Try(now);
                break;
            default:
                Watch(now);
                break;
        }

        _belief.KnowSignal(_watch.IsLocked, now.Target);
        KeepAnchor(now);
        _follower.Pilot.MostDitherDeg = MostDitherDeg();
        _hasMovedWithTarget = !now.Target.IsMoving || _belief.TravelledDeg > _settings.BeamwidthDeg;
        bool isUndecided = _place == Place.OnTrial && !_trial.IsAccepted;
        return _place == Place.Searching ? default : _follower.Step(now, isUndecided ? Curiosity.Free : _watch.Curiosity(now));
    }

    // The dither gives way to the transmitter only where the beam is sure enough for that to transmit.
    private double MostDitherDeg() =>
        _settings.TransmitRoom is { } room
        && _watch.IsLocked
        && _anchor is not { Lessons.IsTeaching: true }
        && _belief.SigmaDeg < room.AssertDeg / 2
            ? Math.Max(LeastUsefulBeamwidths * _settings.BeamwidthDeg, DitherShareOfRelease * room.ReleaseDeg)
            : double.PositiveInfinity;

    private void KeepAnchor(in Moment now)
    {
        bool isSure = _watch.IsLocked && _place == Place.OnTrack && !_mayBeNeighbour;
        if (_anchor is { IsEngaged: false } && isSure && _follower.Hearing.Locked != false && _follower.Sightings >= SightingsToEngage)
        {
            _anchor.Engage(now.Target);
            _thoughts.Trust(now);
        }
        else if (_anchor is { IsEngaged: true } && !isSure)
        {
            _anchor.Release();
        }
    }

    private void Resume(in Moment now)
    {
        _isPaused = false;
        _follower.Pilot.Recentre();
        if (_isFresh)
        {
            _isFresh = false;
            _follower.Delay.Trust();
            ListenAfresh(now);
        }
    }

    private void ListenAfresh(in Moment now)
    {
        _isOnFind = false;
        _thoughts.Trust(now);
        _follower.Restart(now.NowS);
        _watch.Restart(now);
    }

    private void Watch(in Moment now)
    {
        _mayBeNeighbour &= _follower.Hearing.Locked != true;
        if (_watch.IsLocked && !_mayBeNeighbour)
        {
            _search.Reset();
            _hasSearched = false;
        }

        if (_mayBeNeighbour && now.NowS > _lookBackAtS)
        {
            _lookBackS *= LookBackGrowth;
            _search.LookBack(LeaveForSearch(now));
        }
        else if (_watch.HasLostSignal)
        {
            // Short of a sure lock, it may be the beam's own move that lost the signal.
            // In a pass, a long climb that ends in silence was most likely up a transmitter on the ground.
            if (!_watch.IsBorneOut || (now.Target.IsMoving && _follower.HasStrayed))
            {
                _thoughts.GoBack(now);
            }

            _mayBeNeighbour = false;
            _follower.Hearing.Reset();
            ListenAfresh(now);
            _watch.NoteLongSilence(now);
        }
        else if (_watch.WantsSearch(now))
        {
            // A level that was heard somewhere else, or on a steep slope, is not the track's own.
            bool wasOnTrack = _follower.Lobe != Lobe.Side && _thoughts.IsOnTrack(now);
            var sound = _watch.Sound(now) with { IsFromElsewhere = !wasOnTrack };
            _search.Leave(LeaveForSearch(now), sound);
        }
        else if (HasMovedInVain(now) || _thoughts.IsStranded(now))
        {
            ReturnToTrack(now);
        }
    }

    private bool HasMovedInVain(in Moment now) =>
        !_watch.IsOnMainLobe && !IsOnSaturatedFind && (_thoughts.HasMovedForNothing(now) || _watch.HasStrayedInVain(now));

    // Whatever drew the beam away has gone.
    private void ReturnToTrack(in Moment now)
    {
        // The satellite may have come on meanwhile. If it saturates the receiver, only a search's first turn shows its flank.
        if (_mayBeNeighbour)
        {
            _search.Reset();
        }

        _mayBeNeighbour = false;
        _thoughts.GoBack(now);
        ListenAfresh(now);
    }

    private void Try(in Moment now)
    {
        var onArc = _trial.SourceOnArc(_thoughts.FromTrack(now), now.Target);
        var finding = _watch.HasLostSignal ? Finding.Silent : _trial.Judge(now.NowS);
        if (onArc is { } source)
        {
            _search.Relocate(LeaveForSearch(now), source);
        }
        else if (_trial.MayBeBeacon && !_search.HasWaitedOutPause && !now.Target.IsMoving)
        {
            _search.WaitOutPause(LeaveForSearch(now));
        }
        else if (finding is { } reason)
        {
            PassOver(now, reason);
        }
        else if (_trial.IsAccepted)
        {
            _watch.Lock();
            _place = _trial.IsOver(now.Target) ? Place.OnTrack : Place.OnTrial;
            _mayBeNeighbour =
                _follower.Hearing.Locked is null
                && now.Target.LeadsAlongArc(_thoughts.FromTrack(now), _settings.BeamwidthDeg, _follower.Ceiling.IsReached);
            _lookBackAtS = now.NowS + _lookBackS;
        }
    }

    private void PassOver(in Moment now, Finding finding) => _search.PassOver(LeaveForSearch(now), finding);

    // Returns the moment as the search sees it, with the beam against the track.
    private Moment LeaveForSearch(in Moment now)
    {
        var beam = now.Beam + _thoughts.FromTrack(now);
        _thoughts.GoBack(now);
        _watch.Unlock();
        _place = Place.Searching;
        _hasSearched = true;
        _mayBeNeighbour = false;
        return now with { Beam = beam };
    }

    private bool TakeNews(in Moment now)
    {
        var news = _search.News;
        if (news == SearchNews.None)
        {
            return false;
        }

        _place = news is SearchNews.Spot or SearchNews.OddSpot ? Place.OnTrial : Place.OnTrack;
        _isOnFind = _place == Place.OnTrial;
        _follower.Restart(now.NowS, expectsClimb: _place == Place.OnTrial);
        _follower.Pilot.Recentre();
        _watch.Restart(now);
        if (_place == Place.OnTrial)
        {
            _belief.Adopt(now.Target, _search.Spot.At);
            _trial.Begin(_search.Spot, _search.SpotIsConvincing, isAccepted: news == SearchNews.OddSpot, now.NowS);
        }

        if (news is SearchNews.TrackIsLoudest or SearchNews.OddSpot)
        {
            _watch.Accept(now);
        }
        else if (news == SearchNews.HeardOnTrack)
        {
            _watch.NoteNewSound();
            _follower.Delay.GoBack();
            _follower.Pilot.Budget.Refund();
        }

        return true;
    }
}
