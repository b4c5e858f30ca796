using Positioner.Pointing.Peaking.Belief;
using Positioner.Pointing.Peaking.Ground;

namespace Positioner.Pointing.Peaking;

/// <summary>Keeps what was believed before any doubtful evidence, and goes back toward it when that proves not to have been the target's.</summary>
internal sealed class SecondThoughts(
    PeakingSettings settings,
    bool platformMoves,
    OffsetBelief belief,
    LobeFollower follower,
    TrackWatch watch
)
{
    // How likely it is that what was measured before the level rose was only noise.
    private const double DoubtAfterRise = 0.15;
    private const double DoubtAfterSwitchOn = 0.95;

    // No change of range raises a still target's level. What showed no main lobe before was most likely a neighbour's side lobe.
    private const double DoubtAfterRiseAtRest = 0.7;
    private const double SameLevelBeamwidths = 0.15;

    // Noise alone seldom leaves the track this unlikely.
    private const double SurelyOutProbability = 0.01;

    // With another transmitter this likely to be pulling, the correction is not worth keeping blind.
    private const double PulledProbability = 0.15;

    private readonly OffsetBelief _trusted = new(settings, platformMoves);

    /// <summary>The beam's centre, against where the trusted belief would put it. That is the track on which a search listens.</summary>
    public BeamOffset FromTrack(in Moment now) => belief.Correction(now.Target) - _trusted.Correction(now.Target);

    /// <summary>The beam is so near the track that it hears the same level.</summary>
    public bool IsOnTrack(in Moment now) => FromTrack(now).LengthDeg < SameLevelBeamwidths * settings.BeamwidthDeg;

    public void Trust(in Moment now) => _trusted.CopyFrom(belief, now.Target);

    public void GoBack(in Moment now) => belief.CopyFrom(_trusted, now.Target);

    /// <summary>Call it after each bin on the track. Levels from before a signal came up make the belief sure for no reason.</summary>
    public void TakeRise(in Moment now)
    {
        var signs = watch.Signs;

        // A beam that a neighbour has drawn aside would stay there, since a saturated level shows no way back.
        bool isAsideAndSaturated = signs.HasJustSaturated && follower.Hearing.Locked is null && IsAlongArc(now);
        bool hasSwitchedOn = signs.HasJustSwitchedOn || isAsideAndSaturated;

        // With no lock to go by, what passed for the main lobe may have been a neighbour's side lobe.
        bool isAnother = signs.HasJustSwitchedOn || signs.HasJustGrown;
        bool mayBeWrong = isAnother && follower.Hearing.Locked is null && !now.Target.IsMoving;
        bool hasRisen = signs.HasJustRisen || (signs.HasJustGrown && !now.Target.IsMoving);
        if (!isAsideAndSaturated && !(watch.IsOnMainLobe ? mayBeWrong : hasRisen))
        {
            return;
        }

        follower.LearnAfresh(mayBeAnother: !now.Target.IsMoving);
        double doubt =
            hasSwitchedOn ? DoubtAfterSwitchOn
            : now.Target.IsMoving || watch.IsOnMainLobe ? DoubtAfterRise
            : DoubtAfterRiseAtRest;
        belief.Doubt(doubt, _trusted, now.Target);
        if (hasSwitchedOn)
        {
            follower.Pilot.Budget.Refund();
            follower.Delay.GoBack();
            follower.Restart(now.NowS);
        }
    }

    /// <summary>A flat level has no slope, which would pass for being on the peak wherever noise has put the beam.</summary>
    public bool HasMovedForNothing(in Moment now)
    {
        if (follower is { HasStrayed: true, Lobe: Lobe.Flat })
        {
            return true;
        }

        if (now.Target.IsMoving || !follower.SeemsFlat)
        {
            return false;
        }

        // A rough level seems flat now and then by chance, which must not undo a move that had good reasons.
        bool isHeard = watch.Signs.SuggestSignal || belief.AsProgrammedProbability < SurelyOutProbability;
        bool hadGoodReasons = isHeard && FromTrack(now).LengthDeg < OffsetBelief.SameLobeBeamwidths * settings.BeamwidthDeg;
        return !IsOnTrack(now) && (!hadGoodReasons || follower.ClearlySeemsFlat);
    }

    /// <summary>A transmitter that may have drawn the beam aside now drowns the satellite, so no level could bring it back.</summary>
    public bool IsStranded(in Moment now) =>
        follower.ClutterWithoutMap == Clutter.Hides && belief.IntruderProbability > PulledProbability && !IsOnTrack(now);

    private bool IsAlongArc(in Moment now) =>
        now.Target.Arc is { } arc && Math.Abs(FromTrack(now).Dot(arc)) > SameLevelBeamwidths * settings.BeamwidthDeg;
}
