using Positioner.Pointing.Peaking.Belief;
using Positioner.Pointing.Peaking.Ground;
using Positioner.Pointing.Peaking.Levels;
using Positioner.Pointing.Peaking.Review;
using Positioner.Pointing.Peaking.Scans;
using Positioner.Pointing.Readings;

namespace Positioner.Pointing.Peaking;

/// <summary>Dithers the beam about the believed peak, and turns the levels into evidence: of where the peak is, and on what lobe.</summary>
internal sealed class LobeFollower
{
    // A sighting takes a whole swing of the slower axis.
    private const double SightingPeriods = Dither.PeriodRatio;
    private const int LeastBinsInSighting = 6;
    private const int BinsForFirstPlan = 5;

    // The first sighting is judged by a noise model that was made from its own levels.
    private const double FirstSightingDoubt = 3;

    private const int SightingsToTrustSlope = 2;

    // A slope that puts the peak this far off is more likely the edge of a null, so the shape is waited for.
    private const double CliffBeamwidths = 0.7;
    private const int SightingsToTrustCliff = 4;
    private const double TellingSignalShare = 0.13;
    private const double LikelyIntruder = 0.7;

    // Its levels have been counted once already.
    private const double SettlingDoubt = 4;

    // With less noise than this in one second's mean, each sighting tells all there is to know.
    private const double CleanDb = 0.12;

    // Backlash and an uneven lobe bend a sighting by this share of the dither, however clean the level.
    private const double DitherLeak = 0.1;

    // A receiver that saturates shows only the fades, and they pass for slopes.
    private const double ClippedDoubt = 2;
    private const double SaturatedShare = 0.35;

    // The dither is under way again by this long before a beacon's burst, and by this share of a period.
    private const double BurstLeadS = 0.7;
    private const double BurstLeadPeriods = 0.3;

    // A beacon's first pauses pass for blockages. A fixed station dithers through them, or it would waste the first bursts.
    private const double LikelyPauseS = 15;
    private const int SightingsOfSteadySignal = 12;

    private readonly double _beamwidthDeg;
    private readonly OffsetBelief _belief;
    private readonly AttitudeAnchor? _anchor;
    private readonly Hindsight? _hindsight;
    private readonly LevelIntake _intake;
    private readonly LevelWindow _window;
    private readonly LobeFit _fit;
    private readonly Optimism _optimism = new();
    private readonly LobeJudge _judge;
    private readonly NullWatch _nulls;

    private long _sightedUpTo;
    private long _clutteredUpTo;
    private double _sightedAtS;

    private bool _hasSettled;
    private bool _hasStuck;

    public LobeFollower(
        double beamwidthDeg,
        OffsetBelief belief,
        BeamHistory history,
        AttitudeAnchor? anchor,
        Hindsight? hindsight,
        ReceiverDelay delay
    )
    {
        _hindsight = hindsight;
        _anchor = anchor;
        _beamwidthDeg = beamwidthDeg;
        _belief = belief;
        _intake = new(beamwidthDeg, belief, history, delay);
        _window = _intake.Window;
        _fit = new(beamwidthDeg, delay);
        Pilot = new(beamwidthDeg, belief, _fit, _window, anchor, hindsight?.Spectrum);
        _judge = new(beamwidthDeg, belief);
        _nulls = new(beamwidthDeg);
    }

    public Hearing Hearing => _intake.Hearing;

    public QuietLevel Quiet => _intake.Quiet;

    public ReceiverCeiling Ceiling => _intake.Ceiling;

    public DitherPilot Pilot { get; }

    public DriveWatch Drive => Pilot.Drive;

    public Lobe Lobe => _judge.Lobe;

    public bool HasStrayed => _judge.HasStrayed;

    public bool IsSuspicious => _judge.IsSuspicious;

    /// <inheritdoc cref="RidgeBearing.Across"/>
    public BeamOffset? Across => _judge.Ridge.Across;

    public bool IsUnlikePeak => _fit.Shape.IsUnlikePeak;

    public bool HasSurelyResponded => _judge.HasSurelyResponded;

    /// <summary>The level has never been seen to follow the pointing, and is most likely flat here.</summary>
    public bool SeemsFlat => !_judge.HasResponded && _fit.Shape.SeemsFlat;

    public bool ClearlySeemsFlat => SeemsFlat && _fit.Shape.ClearlySeemsFlat;

    /// <summary>The last fit leans to a flat level, and had a probe to go by.</summary>
    public bool IsLikelyFlat => _fit.Shape.IsLikelyFlat;

    /// <summary>A transmitter on the ground is loud enough to bend the lobe.</summary>
    public bool IsCluttered => _intake.Clutter != Clutter.None;

    /// <summary>What such a transmitter does to the levels, if it has no map.</summary>
    public Clutter ClutterWithoutMap => Quiet.Mapped.IsKnown ? Clutter.None : _intake.Clutter;

    public int Sightings { get; private set; }

    public bool IsProbing => Pilot.IsProbing;

    public ReceiverDelay Delay => _fit.Delay;

    /// <inheritdoc cref="LevelIntake.NoiseDb"/>
    public double NoiseDb(double overS, double levelIntervalS) => _intake.NoiseDb(overS, levelIntervalS);

    public double BinS => _window.BinS;

    /// <summary>For a new target.</summary>
    public void Reset()
    {
        _intake.Reset();
        Pilot.Reset();
    }

    /// <summary>Forgets the levels so far, which belong to another place or another signal.</summary>
    public void Restart(double nowS, bool expectsClimb = false)
    {
        _intake.Restart(nowS);
        _fit.Reset();
        _nulls.Restart();
        _optimism.Reset();
        _hindsight?.Restart();
        Pilot.Restart();
        _sightedUpTo = _window.Total;
        _sightedAtS = nowS;

        Sightings = 0;
        _judge.Restart(expectsClimb);
        _hasSettled = false;
        _hasStuck = false;
    }

    /// <summary>What was learnt is in doubt, so the dither is as free as at first.</summary>
    /// <param name="mayBeAnother">The levels so far may have been another source's.</param>
    public void LearnAfresh(bool mayBeAnother)
    {
        Pilot.Budget.Restart();

        // A review can tell by itself which of a rising satellite's levels were only noise.
        if (mayBeAnother || double.IsNaN(Quiet.LevelDb))
        {
            _hindsight?.Close();
        }
    }

    public BeamOffset Step(in Moment now, Curiosity curiosity)
    {
        _hindsight?.Step(now);
        bool mayBePause = _hindsight is not null && Sightings < SightingsOfSteadySignal && Hearing.SilentS <= LikelyPauseS;
        bool isIdle = (Hearing.IsBlocked && !mayBePause) || Keyhole.Holds(now.Target, _belief);
        return Pilot.Step(now, curiosity, isIdle, isPausing: Hearing.StaysSilentFor(BurstLeadS + BurstLeadPeriods * Pilot.PeriodS));
    }

    /// <summary>Returns the bin that the level completes, if it does and the beam was near its centre for it.</summary>
    /// <param name="mayLackLock">A signal that the receiver has not locked on is still worth peaking on.</param>
    /// <param name="isHeard">A signal is known to be there.</param>
    public LevelBin? Add(in LevelReading level, in Moment now, bool mayLackLock, bool isHeard)
    {
        if (Keyhole.Holds(now.Target, _belief))
        {
            _intake.Restart(now.NowS);
            return null;
        }

        _intake.SizeBins(Pilot.BinS(now), mayShorten: Sightings == 0, now.Agility.LevelIntervalS);
        if (!_intake.Add(level, now, mayLackLock))
        {
            return null;
        }

        _nulls.Add(_window.Completed, _window.CompletedBeams, Pilot.DitherDeg, Hearing.SilentS);
        KeepForReview(now);
        if (!Hearing.IsBlocked && Hearing.Hears(_window.Completed))
        {
            _window.Keep();
            TellAnchor(now);
            if (Sightings == 0 && _window.Count == BinsForFirstPlan)
            {
                _fit.Presume(_intake.BinNoiseDb(now));
                Pilot.Plan(now, isHeard);
            }

            SightIfDue(now, isHeard);
        }

        return _window.Completed;
    }

    private void KeepForReview(in Moment now)
    {
        if (Hearing.Hears(_window.Completed) && _intake.Clutter != Clutter.Hides)
        {
            double floorDb = Quiet.FloorDb(Hearing);
            var bin = _window.Completed with
            {
                FloorDb = floorDb,
                FloorIsClamp = Quiet.Clamp.IsAt(floorDb),
                PullDeg = Quiet.Mapped.PullDeg,
            };
            _hindsight?.Keep(bin, _window.CompletedBeams, now);
        }
    }

    private void TellAnchor(in Moment now)
    {
        if (_anchor is not { IsEngaged: true } || !_fit.HasFitted)
        {
            return;
        }

        var bin = _window.Completed;
        double textureDb = _intake.BinNoiseDb(now);

        // The attitude filter takes each level's noise as independent, which it is not quite. So it is told the greater estimate.
        double varianceDb2 = Math.Max(textureDb * textureDb, _fit.QuickVarianceDb2(Pilot.PeriodS, _window.BinS));
        _anchor.Hear(now.Target, new(bin.AtS, bin.LevelDb, _intake.Beam, Pilot.FallDbDeg2, varianceDb2, _fit.Wander));
    }

    private void SightIfDue(in Moment now, bool isHeard)
    {
        int newBins = (int)Math.Min(_window.Count, _window.Total - _sightedUpTo);
        bool isDue = newBins >= LeastBinsInSighting && now.NowS - _sightedAtS >= SightingPeriods * Pilot.PeriodS;
        if (!isDue)
        {
            return;
        }

        var centre = _belief.Jumps;
        if (!_fit.Take(_window, Hearing, centre))
        {
            return;
        }

        bool isFirst = !_fit.HasFitted;
        if (isFirst)
        {
            _fit.Refit(_window, centre, now.Agility.LevelIntervalS, _optimism.Factor);
        }

        var (levelDb, isStuck) = _window.Median(_window.Count - newBins);
        double noiseDb = NoiseDb(_window.BinS * newBins, now.Agility.LevelIntervalS);
        var share = Quiet.Share(levelDb, noiseDb, responds: Lobe is Lobe.Some or Lobe.Main, isLocked: Hearing.Locked == true);
        if (_fit.Sight(_window, _window.Count - newBins, Math.Max(QuietLevel.LeastSignalShare, share.Value)) is not { } sighting)
        {
            return;
        }

        _fit.Refit(_window, centre, now.Agility.LevelIntervalS, _optimism.Factor);
        sighting = sighting.OnLobeOf(_fit.Gain);
        _hasStuck |= _window.Texture.HiddenDb > 0 && Ceiling.MayBeReached;
        _clutteredUpTo = IsCluttered ? _window.Total : _clutteredUpTo;
        bool hasClutter = _window.Total - _window.Count < _clutteredUpTo;
        bool slopeIsFading = _hindsight?.FindsNoSlope(now.NowS) == true;
        bool maySaturate = _hasStuck || Hearing.Locked == true;
        var shape = _fit.Shape with { AcrossNullRad = _nulls.AcrossRad(centre, Delay.Choice) };
        _judge.Add(shape, IsProbing, maySaturate, isDeformed: hasClutter || Ceiling.IsReached, slopeIsFading);

        double clippedShare = _window.ClippedShare();
        if (!isStuck && _intake.Clutter != Clutter.Hides && share.StandsOut && TrustsSlope(sighting))
        {
            _optimism.Add(sighting, centre);
            var noise = sighting.Noise * (isFirst ? FirstSightingDoubt * _optimism.Factor : _optimism.Factor);
            noise *= 1 + ClippedDoubt * clippedShare;
            noise += Symmetric2.Round(Math.Pow(DitherLeak * Pilot.AmplitudeDeg, 2));
            noise += MappedClutter.PullNoise(Quiet.Mapped.PullDeg);
            Measure(sighting with { Noise = noise }, now);
        }

        bool isClipped = isStuck || clippedShare > SaturatedShare;
        bool tellsNothing = isClipped || Lobe == Lobe.Flat || _intake.Clutter == Clutter.Hides || share.Value < TellingSignalShare;
        Pilot.Budget.IsPutOff = tellsNothing || _belief.IntruderProbability > LikelyIntruder;
        SettleOnMainLobe(now, centre);

        bool isSaturated = isClipped && share.Value >= QuietLevel.LeastSignalShare;
        bool isNoParaboloid = Lobe == Lobe.Side || _judge.IsClimbing || !LobeHasSlope(sighting);
        Review(now, wouldMislead: isSaturated || share.FloorMisleads || isNoParaboloid);

        _sightedUpTo = _window.Total;
        _sightedAtS = now.NowS;
        Sightings++;
        isHeard |= Lobe is Lobe.Some or Lobe.Main;
        Pilot.Plan(now, isHeard);
    }

    private void Measure(in PeakSighting sighting, in Moment now)
    {
        if (_anchor is { IsEngaged: true })
        {
            _anchor.Check(now.Target, sighting.Error, sighting.Noise);
        }
        else
        {
            _belief.Measure(
                sighting.Target,
                now.Target,
                sighting.Error,
                sighting.Noise,
                OffsetBelief.LongestStepBeamwidths * _beamwidthDeg
            );
        }
    }

    // A flat level has no slope wherever the peak may be.
    private bool TrustsSlope(in PeakSighting sighting)
    {
        bool mayBeFading = _fit.IsBaffled && (Sightings < SightingsToTrustSlope || !_fit.Shape.IsSteep);
        return LobeHasSlope(sighting) && !mayBeFading;
    }

    private bool LobeHasSlope(in PeakSighting sighting)
    {
        bool isHasty = Sightings < SightingsToTrustCliff && sighting.Error.LengthDeg > CliffBeamwidths * _beamwidthDeg;
        bool mayBeSideLobe = IsProbing && _judge.DistrustsSlope(isHasty);

        // A mapped transmitter flattens the lobe by a known share.
        bool isFlat = Lobe == Lobe.Flat && !(IsCluttered && Quiet.Mapped.IsKnown);
        return !isFlat && !mayBeSideLobe;
    }

    private void Review(in Moment now, bool wouldMislead)
    {
        bool isRough = _fit.NoiseDensity(Pilot.PeriodS, _window.BinS) > CleanDb * CleanDb;
        if (wouldMislead || !isRough)
        {
            _hindsight?.Close();
            return;
        }

        var reception = new Reception(_window.BinS, _fit.Delay.Choice, _fit.Gain, _intake.BinNoiseDb(now));
        _hindsight?.Review(Hearing.Threshold, reception, now);
    }

    // The first sightings were made before the lobe's width and the delay were known. The fit that knows them says it better.
    private void SettleOnMainLobe(in Moment now, BeamOffset centre)
    {
        if (Lobe == Lobe.Main && !_hasSettled && !IsCluttered && _anchor is not { IsEngaged: true })
        {
            _hasSettled = true;
            var (error, noise, target) = _fit.Summit(_window);
            _belief.Measure(
                target,
                now.Target,
                centre + error - _belief.Jumps,
                noise * SettlingDoubt,
                OffsetBelief.LongestStepBeamwidths * _beamwidthDeg
            );
        }
    }
}
