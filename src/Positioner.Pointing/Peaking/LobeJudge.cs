using Positioner.Pointing.Peaking.Belief;
using Positioner.Pointing.Peaking.Levels;

namespace Positioner.Pointing.Peaking;

/// <summary>What the levels say the beam is on.</summary>
internal enum Lobe
{
    Unknown,

    /// <summary>The level depends on the pointing, but the lobe's shape is not yet known.</summary>
    Some,
    Main,
    Side,

    /// <summary>The level does not depend on the pointing: it is noise, or the receiver is saturated.</summary>
    Flat,
}

/// <summary>Names the lobe from a run of fits. A side lobe takes more than one sign, since that verdict sends the beam searching.</summary>
internal sealed class LobeJudge(double beamwidthDeg, OffsetBelief belief)
{
    // Points toward a side lobe: for a shape like one, and for a hint. A fit with neither takes one off.
    private const int ShapePoints = 3;
    private const int HintPoints = 2;
    private const int EnoughPoints = 6;
    private const int SparePoints = 3;

    // Among the fits of a long and rough pass, two in a row will look like a side lobe by chance.
    private const int CalmFitsForTrust = 30;
    private const int EnoughPointsOnceTrusted = 12;

    // From further off than this, the beam has climbed something, and it may as well be a side lobe.
    private const double FarBeamwidths = 0.8;

    private const double MostIntruderProbability = 0.5;
    private BeamOffset _beganAt;
    private int _points;
    private int _calmFits;
    private bool _expectsClimb;
    private bool _wasFlat;

    public Lobe Lobe { get; private set; }

    public RidgeBearing Ridge { get; } = new();

    public bool HasResponded { get; private set; }

    /// <summary>By more than noise does now and then, among many fits.</summary>
    public bool HasSurelyResponded { get; private set; }

    /// <summary>The last fit looked like a side lobe, which a probe should settle.</summary>
    public bool IsSuspicious { get; private set; }

    /// <summary>A search has put the beam well down the flank of a lobe.</summary>
    public bool IsClimbing { get; private set; }

    /// <summary>A slope here may be a side lobe's, and would throw the beam into the null beyond it.</summary>
    public bool DistrustsSlope(bool isHasty) => (IsSuspicious || isHasty) && !_expectsClimb;

    /// <summary>The beam has moved so far that the mount cannot have been aligned.</summary>
    /// <remarks>In a pass, the jumps that hold a small offset against a turning sky add up too. So the correction must be as large.</remarks>
    public bool HasStrayed => Math.Min((belief.Jumps - _beganAt).LengthDeg, belief.CorrectionDeg) > FarBeamwidths * beamwidthDeg;

    /// <param name="expectsClimb">A search has put the beam here, and may have left it well down the flank.</param>
    public void Restart(bool expectsClimb)
    {
        _expectsClimb = expectsClimb;
        IsSuspicious = false;
        IsClimbing = expectsClimb;
        _beganAt = belief.Jumps;
        _points = 0;
        _calmFits = 0;
        Ridge.Restart();
        HasResponded = false;
        HasSurelyResponded = false;
        _wasFlat = false;
        Lobe = Lobe.Unknown;
    }

    /// <param name="maySaturate">The level sticks, or the receiver is content with it.</param>
    /// <param name="isDeformed">The receiver's ceiling, or a transmitter on the ground, may have given the fit any shape.</param>
    /// <param name="slopeIsFading">A review finds no steep slope, so one in the fit is a tumble's.</param>
    public void Add(in LobeShape shape, bool isProbing, bool maySaturate, bool isDeformed, bool slopeIsFading)
    {
        IsSuspicious = shape.IsSuspicious;
        Ridge.Add(shape);

        // Among many fits of a level that was seen to be flat, one will respond by chance.
        bool responds = _wasFlat ? shape.SurelyResponds : shape.Responds;
        HasResponded |= responds;
        HasSurelyResponded |= shape.SurelyResponds;
        bool looksLikeSideLobe =
            shape.CrossesNull
            || (isProbing && (shape.IsTooSharp || shape.IsHollow))
            || (shape.IsRidge && (shape.IsTooSharp || !maySaturate));

        bool hasHint =
            !_expectsClimb
            && (HasStrayed || (shape.IsSurelySteep && !slopeIsFading))
            && !shape.IsPromising
            && belief.IntruderProbability < MostIntruderProbability;

        // Low on its flank, the main lobe too is a sharp ridge.
        IsClimbing = _expectsClimb && shape.IsOnFlank;
        looksLikeSideLobe &= !IsClimbing;
        int points = (looksLikeSideLobe ? ShapePoints : 0) + (hasHint ? HintPoints : 0);
        bool isFlat = shape.IsFlat && !looksLikeSideLobe;
        bool clearsPoints = shape.IsMainLobe || isFlat || isDeformed;
        int enoughPoints = _calmFits < CalmFitsForTrust ? EnoughPoints : EnoughPointsOnceTrusted;
        _points = clearsPoints ? 0 : Math.Clamp(_points + (points > 0 || IsSuspicious ? points : -1), 0, enoughPoints + SparePoints);
        _calmFits += _points == 0 && !IsSuspicious ? 1 : 0;
        Lobe =
            shape.IsMainLobe ? Lobe.Main
            : _points >= enoughPoints ? Lobe.Side
            : responds ? Lobe.Some
            : isFlat ? Lobe.Flat
            : Lobe.Unknown;
        _wasFlat = isFlat || (_wasFlat && Lobe == Lobe.Unknown);
    }
}
