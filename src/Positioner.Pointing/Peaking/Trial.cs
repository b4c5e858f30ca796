using Positioner.Pointing.Peaking.Belief;
using Positioner.Pointing.Peaking.Scans;

namespace Positioner.Pointing.Peaking;

/// <summary>Judges a source that a search has found: whether it is a main lobe, and whether it is the wanted one.</summary>
internal sealed class Trial(double beamwidthDeg, LobeFollower follower, OffsetBelief belief)
{
    private const double FadedDb = 7;
    private const double SureIntruder = 0.95;

    // Enough to come near the peak, and for a receiver to lock there.
    private const int SightingsForLock = 2;
    private const int MostSightings = 8;
    private const double LongestSilenceS = 5;
    private const double LongestS = 120;

    // Enough for the beam to arrive, and for a receiver that averages to show it.
    private const double ArrivalS = 2;
    private const int ArrivalBins = 3;
    private Spot _spot;
    private bool _isConvincing;
    private double _lockedAtS = double.NaN;
    private double _beganAtS;
    private double _loudestDb;
    private int _bins;
    private (double FirstS, double LastS) _heard;

    /// <summary>It has passed for the main lobe. A moving target's must still show that it moves.</summary>
    public bool IsAccepted { get; private set; }

    /// <summary>The source seems to pause, so the track may have been listened to only in its pauses.</summary>
    public bool MayBeBeacon => !IsAccepted && HasArrived && (IsSilentOnArrival || SeemsKeyed || HasLostLock);

    private bool IsSilentOnArrival => IsFainter || (_spot.IsLocked && !HasLocked);

    // A probe's visits to a null look keyed too. That is worth the wait only where a lock shows that the satellite is on.
    private bool SeemsKeyed => follower.Hearing.Threshold.IsKeyed && (follower.Hearing.IsBlocked || HasLocked);

    private bool HasLostLock => _heard.LastS - _lockedAtS > Levels.Hearing.ShortestBlockageS;

    private bool HasLocked => !double.IsNaN(_lockedAtS);

    private bool HasArrived => _bins >= ArrivalBins && _heard.LastS - _heard.FirstS >= ArrivalS;

    private bool IsFainter => _loudestDb < _spot.LevelDb - FadedDb;

    public void Begin(Spot spot, bool isConvincing, bool isAccepted, double nowS)
    {
        _spot = spot;
        _isConvincing = isConvincing;
        _lockedAtS = double.NaN;
        _bins = 0;
        _beganAtS = nowS;
        _loudestDb = double.NegativeInfinity;
        IsAccepted = isAccepted;
    }

    public void Add(in Levels.LevelBin bin)
    {
        _loudestDb = Math.Max(_loudestDb, bin.LevelDb);
        _lockedAtS = bin.Locked == true ? bin.AtS : _lockedAtS;
        _heard = (_bins++ == 0 ? bin.AtS : _heard.FirstS, bin.AtS);
    }

    /// <summary>Where the beam has climbed from a spot beside the GEO arc to a source on it, which may be a neighbour; or null.</summary>
    /// <param name="at">The beam, against the track.</param>
    public Spot? SourceOnArc(BeamOffset at, in TargetGeometry target)
    {
        bool hasClimbed = !IsAccepted && follower.Sightings >= SightingsForLock && !target.LeadsAlongArc(_spot.At, beamwidthDeg);
        bool mayBeNeighbour = follower.Hearing.Locked is null && target.LeadsAlongArc(at, beamwidthDeg, follower.Ceiling.IsReached);
        return hasClimbed && mayBeNeighbour ? new(at, Math.Max(_spot.LevelDb, _loudestDb), IsLocked: false) : null;
    }

    public bool IsOver(in TargetGeometry target) => IsAccepted && (!target.IsMoving || belief.TravelledDeg > beamwidthDeg);

    /// <summary>Why the source is to be passed over, or null.</summary>
    public Finding? Judge(double nowS)
    {
        if (belief.IntruderProbability > SureIntruder)
        {
            return Finding.OtherSource;
        }

        if (IsAccepted)
        {
            return null;
        }

        var hearing = follower.Hearing;
        bool hasFaded = follower.Sightings > 0 && IsFainter;

        // What the receiver has locked on is the wanted signal, so its pauses are waited out like those on the track.
        bool hasStopped = !HasLocked && hearing.SilentS > LongestSilenceS;

        // But a lock that is soon lost may have been the track's, where the satellite came on as the beam left. So that is heard first.
        bool mayBeTracksLock = HasLostLock && _spot.Tries == 0;
        if (hasFaded || hasStopped || mayBeTracksLock || nowS > _beganAtS + LongestS)
        {
            return Finding.Silent;
        }

        if (hearing.Locked == false)
        {
            return !HasLocked && follower.Sightings >= SightingsForLock ? Finding.OtherSource : null;
        }

        // A receiver may saturate on the main lobe, and a rough signal may never show its shape.
        bool isOutOfTime = follower.Sightings >= MostSightings;
        bool isVouchedFor = _isConvincing || hearing.Locked == true;
        IsAccepted = follower.Lobe switch
        {
            Lobe.Main => true,

            Lobe.Flat => isVouchedFor,
            Lobe.Some or Lobe.Unknown => isOutOfTime && isVouchedFor,
            _ => false,
        };
        return !IsAccepted && (isOutOfTime || follower.Lobe is Lobe.Side or Lobe.Flat) ? Finding.SideLobe : null;
    }
}
