using Positioner.Pointing.Peaking.Levels;
using Positioner.Pointing.Peaking.Scans;

namespace Positioner.Pointing.Peaking;

/// <summary>Weighs all that is known of the signal where the beam is: whether to call it a lock, to probe it, or to give it up.</summary>
internal sealed class TrackWatch(PeakingSettings settings, LobeFollower follower, Belief.OffsetBelief belief)
{
    // Lower than 8°, silence is more likely the terrain than a wrong direction. Up to 18°, it may still be the range.
    private const double LowestSearchSinEl = 0.14;
    private const double LowestRisingSinEl = 0.31;

    // Up to 35°, a signal that has been heard at all may only be too far off to show its lobe.
    private const double LowestFaintSinEl = 0.57;

    // The longer the way to the next beamwidth takes, the more a search would cost, so the longer it is put off.
    private const double TravelsToWait = 10;

    // A flat level with other signs of a signal is most likely a saturated receiver.
    private const double SaturatedWaitS = 600;

    // A signal too rough to show its lobe counts as locked after this long, if no fit in that time was unlike a peak.
    private const double RoughLockS = 20;
    private const double RoughLockBeamwidths = 0.3;

    // A ridge that another transmitter makes does not move with the target for this far.
    private const double SideLobeTravelBeamwidths = 0.5;

    // A mount that was surely not aligned has little to lose at first, and a probe tells of the offset too.
    private const double EagerS = 40;

    // With the peak this likely to be on the track, a level that flickers is a tumble's.
    private const double OnTrackProbability = 0.8;

    // A signal this near the noise may well be a side lobe, which is worth knowing as soon as a search may begin.
    private const double FaintDb = 6;

    private readonly FaintSignal _faint = new();
    private double _faintAndLowAtS;
    private double _listeningSinceS;
    private double _quietSinceS;
    private double _sideLobeSinceS;
    private double _unlikePeakAtS;
    private bool _isAccepted;
    private bool _hasResponded;
    private bool _hasWaitedLong;
    private bool _leansToFlat;
    private bool _wasProbing;
    private bool _hasEverResponded;

    // A satellite that was followed through its pass fades as it sets, and no search would bring it back.
    private bool _wasLockedHigh;

    // A small dither shows no shape, so the judge forgets a side lobe. This keeps that verdict until new evidence outdates it.
    private bool _wasSideLobe;

    public SignalSigns Signs { get; } = new(follower.Quiet, follower.Ceiling);

    public bool IsOnMainLobe { get; private set; }

    public bool IsLocked { get; private set; }

    /// <summary>Settled, and by a level that was seen to follow the beam. A faint one may lock and then be lost by a false move.</summary>
    public bool IsBorneOut => IsOnMainLobe || (IsSettled && follower.HasSurelyResponded);

    /// <summary>The main lobe is not on the track, and searching is forbidden.</summary>
    public bool HasGivenUp { get; private set; }

    /// <summary>A signal that was there has been gone for longer than it is waited for.</summary>
    public bool HasLostSignal =>
        follower.Hearing is { IsBlocked: true } hearing
        && (IsLocked || !hearing.IsVetoed)
        && hearing.SilentS > (IsSettled ? settings.HoldS : settings.BeaconPauseS);

    // Locked, and not by a long climb that may have been a mistake.
    private bool IsSettled => IsOnMainLobe || (IsLocked && !follower.HasStrayed);

    public TrackSound Sound(in Moment now) =>
        new(
            follower.Hearing.Threshold.UsualDb,
            follower.NoiseDb(SteadyLevel.CellS, now.Agility.LevelIntervalS),
            follower.Delay.Seconds,
            follower.Hearing.Locked,
            follower.Lobe == Lobe.Flat,
            follower.Lobe == Lobe.Side
        )
        {
            AcrossRidge = follower.Lobe == Lobe.Side ? follower.Across : null,
        };

    public double QuietS(in Moment now) => now.NowS - _quietSinceS;

    public void Reset()
    {
        _quietSinceS = double.NaN;
        _wasLockedHigh = false;
        _faint.Reset();
        HasGivenUp = false;
        Unlock();
    }

    public void Restart(in Moment now)
    {
        Signs.Restart();

        Unlock();
        _listeningSinceS = now.NowS;
        _quietSinceS = double.IsNaN(_quietSinceS) ? now.NowS : _quietSinceS;
        _sideLobeSinceS = double.PositiveInfinity;
        _faintAndLowAtS = double.NegativeInfinity;
        _unlikePeakAtS = double.NegativeInfinity;
        _hasResponded = false;
        _hasWaitedLong = false;
        _leansToFlat = false;
        _wasSideLobe = false;
        _hasEverResponded = false;
        _faint.Restart();
    }

    public void Unlock()
    {
        IsLocked = false;
        IsOnMainLobe = false;
        _isAccepted = false;
    }

    /// <summary>A search has shown that nothing round about is louder, whatever this lobe's shape.</summary>
    public void Accept(in Moment now)
    {
        _isAccepted = true;
        _listeningSinceS = now.NowS;
        IsLocked = true;
    }

    /// <summary>A source that a search found has passed its trial.</summary>
    public void Lock() => IsLocked = true;

    /// <summary>The signal has been waited for already, so there is nothing to lose.</summary>
    public void NoteLongSilence(in Moment now)
    {
        _quietSinceS = now.NowS - settings.HoldS;
        _listeningSinceS = _quietSinceS;
        _hasWaitedLong = true;
    }

    public void NoteNewSound() => Signs.NoteSwitchOn();

    public void Add(in LevelBin bin, in Moment now)
    {
        var lobe = follower.Lobe;
        var hearing = follower.Hearing;
        bool responds = _hasResponded || follower.IsProbing || belief.IsSurelyOff;
        Signs.Add(bin, hearing.Threshold, follower.NoiseDb(follower.BinS, now.Agility.LevelIntervalS), responds);
        if (Signs.HasJustRisen && !IsLocked)
        {
            _listeningSinceS = now.NowS;
            _hasWaitedLong = false;
            _leansToFlat = false;
        }

        bool isRisingLow = now.Target is { IsMoving: true, SinElevation: < LowestSearchSinEl, RatePerS.UpDeg: > 0 };
        _faintAndLowAtS = isRisingLow && hearing.Threshold.UsualDb < follower.Quiet.LevelDb + FaintDb ? now.NowS : _faintAndLowAtS;
        _sideLobeSinceS = lobe == Lobe.Side ? Math.Min(_sideLobeSinceS, now.NowS) : double.PositiveInfinity;
        _hasResponded = lobe is Lobe.Some or Lobe.Main || (_hasResponded && lobe == Lobe.Unknown);
        _hasEverResponded |= _hasResponded;
        NoteFaintSignal(bin, now);

        // A probe that ends short of a verdict, but leans to there being no signal, is worth one more.
        bool probeHasEnded = _wasProbing && !follower.IsProbing;
        _leansToFlat = follower.IsLikelyFlat || (_leansToFlat && !probeHasEnded);
        _wasProbing = follower.IsProbing;
        bool isVerdictOutdated = lobe is Lobe.Main or Lobe.Flat || probeHasEnded || follower.Ceiling.IsReached || Signs.HasJustSwitchedOn;
        _wasSideLobe = !_isAccepted && (lobe == Lobe.Side || (_wasSideLobe && !isVerdictOutdated));

        // Only an oddly shaped main lobe is both louder than all round it and a ridge.
        bool isRefuted = lobe == Lobe.Side && follower.IsSuspicious;
        IsOnMainLobe = lobe == Lobe.Main || (_isAccepted && lobe == Lobe.Side) || (IsOnMainLobe && !isRefuted);
        bool isSurelyResponding = _hasResponded && follower.HasSurelyResponded;
        bool seemsHeard = (isSurelyResponding || Signs.SuggestSignal) && !_wasSideLobe && hearing.Hears(bin);
        _unlikePeakAtS = follower.IsUnlikePeak ? now.NowS : _unlikePeakAtS;
        bool isRoughLock =
            seemsHeard
            && !follower.IsProbing
            && now.NowS - _unlikePeakAtS > RoughLockS
            && belief.SigmaDeg < RoughLockBeamwidths * settings.BeamwidthDeg
            && (hearing.Locked == true || now.NowS - _listeningSinceS > RoughLockS);
        IsLocked = IsOnMainLobe || _isAccepted || isRoughLock || (IsLocked && lobe != Lobe.Side);
        HasGivenUp &= !IsLocked;
        _wasLockedHigh |= IsLocked && now.Target.SinElevation > LowestRisingSinEl;
    }

    public Curiosity Curiosity(in Moment now)
    {
        if (IsOnMainLobe || follower.Lobe is Lobe.Flat or Lobe.Side)
        {
            return Scans.Curiosity.None;
        }

        if (!_isAccepted && follower.HasStrayed)
        {
            return Scans.Curiosity.Free;
        }

        // No search would follow, and a probe of a fading signal is the dearest of all.
        if (IsLocked && now.Target is { IsMoving: true, SinElevation: < LowestRisingSinEl, RatePerS.UpDeg: < 0 })
        {
            return Scans.Curiosity.None;
        }

        bool isEager = now.NowS < _listeningSinceS + EagerS || now.NowS < _faintAndLowAtS + EagerS;
        bool isSurelyOff = belief.IsSurelyOff && isEager && !follower.Pilot.ProbeIsSluggish;
        bool holdsUpSearch = _wasSideLobe && MaySearchHere(now);
        bool mayMeetNulls = follower.IsUnlikePeak || (follower.Hearing.Flickers && belief.AsProgrammedProbability < OnTrackProbability);
        bool mayBeSideLobe = follower.IsSuspicious || (mayMeetNulls && !IsLocked);
        if (!_isAccepted && !follower.Ceiling.IsReached && (mayBeSideLobe || isSurelyOff || holdsUpSearch))
        {
            return Scans.Curiosity.High;
        }

        bool isHeard = _isAccepted || _hasResponded || Signs.SuggestSignal;
        bool isSilent = !isHeard && (_hasWaitedLong || _leansToFlat || Signs.SuggestSilence);
        return isSilent ? (MaySearchHere(now) ? Scans.Curiosity.High : Scans.Curiosity.None)
            : _isAccepted || Signs.SuggestSignal ? (follower.Pilot.ProbeIsSluggish ? Scans.Curiosity.None : Scans.Curiosity.Low)
            : !isHeard && MaySearchHere(now) ? Scans.Curiosity.NoSign
            : Scans.Curiosity.Usual;
    }

    /// <summary>Whether the main lobe is surely not here, and has had its time to appear.</summary>
    public bool WantsSearch(in Moment now)
    {
        bool isAbsent = !IsOnMainLobe && MaySearchHere(now) && !follower.Drive.IsTooCoarse && IsAbsent(now);
        HasGivenUp |= isAbsent && settings.SearchRadiusDeg == 0;
        return isAbsent && settings.SearchRadiusDeg > 0;
    }

    /// <summary>The beam has climbed far to a side lobe, where no search may follow. The track is a better place to wait.</summary>
    public bool HasStrayedInVain(in Moment now) => follower is { Lobe: Lobe.Side, HasStrayed: true } && !_isAccepted && !MaySearchHere(now);

    private void NoteFaintSignal(in LevelBin bin, in Moment now)
    {
        double quietDb = follower.Quiet.LevelDb;
        double noiseDb = follower.NoiseDb(FaintSignal.MeanS, now.Agility.LevelIntervalS);
        _faint.Add(bin.LevelDb - quietDb, follower.BinS, noiseDb, follower.Quiet.Clamp.IsAt(quietDb));
    }

    private bool MaySearchHere(in Moment now)
    {
        bool wasHeard = _hasEverResponded || _faint.WasHeard;
        bool mayBeTooFar = (now.Target.RatePerS.UpDeg > 0 || _wasLockedHigh || wasHeard) && follower.Lobe != Lobe.Side && !_wasSideLobe;
        double lowestSinEl =
            !mayBeTooFar ? LowestSearchSinEl
            : wasHeard ? LowestFaintSinEl
            : LowestRisingSinEl;
        bool isHighEnough = now.Target.SinElevation > lowestSinEl;

        // Two sources in one beam make a lobe of any shape.
        return !now.Target.IsMoving || (isHighEnough && !follower.IsCluttered);
    }

    private bool IsAbsent(in Moment now)
    {
        double listenedS = now.NowS - _listeningSinceS;
        double patienceS = Math.Max(settings.BeaconPauseS, TravelsToWait * now.Agility.AnyWay.TravelS(settings.BeamwidthDeg));
        if (follower.Hearing.IsVetoed)
        {
            return !IsLocked && listenedS > patienceS && (_hasWaitedLong || follower.Hearing.SilentS > patienceS - 1);
        }

        if (follower.Lobe == Lobe.Side && !_isAccepted)
        {
            double travelledDeg = (now.NowS - _sideLobeSinceS) * now.Target.RatePerS.LengthDeg;
            bool movesWithTarget = travelledDeg > SideLobeTravelBeamwidths * settings.BeamwidthDeg;
            return listenedS > patienceS - settings.BeaconPauseS && (!now.Target.IsMoving || movesWithTarget);
        }

        bool maySaturate = _isAccepted || Signs.SuggestSignal;
        return follower.Lobe == Lobe.Flat && !follower.Ceiling.IsReached && listenedS > (maySaturate ? SaturatedWaitS : patienceS);
    }
}
