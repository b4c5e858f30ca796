using Positioner.Pointing.Peaking.Belief;

namespace Positioner.Pointing.Peaking;

/// <summary>Where the sky turns too fast under a moving target for levels to be compared, and the mount has no speed to spare.</summary>
internal static class Keyhole
{
    // 75°.
    private const double LowestSinEl = 0.966;

    // A mount that is out learns most of why as the pass turns overhead, so it listens on until the sky turns this fast.
    private const double MostTurnDegS = 4;

    public static bool Holds(in TargetGeometry target, OffsetBelief belief)
    {
        bool isHigh = target.IsMoving && target.SinFromLevel > LowestSinEl;
        return isHigh && (!belief.IsSurelyOff || target.RatePerS.LengthDeg / target.Leverage > MostTurnDegS);
    }
}
