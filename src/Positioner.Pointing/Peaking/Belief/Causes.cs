namespace Positioner.Pointing.Peaking.Belief;

/// <summary>
/// What can put the peak off the programmed track: the states of an <see cref="Explanation"/>, and how each shows on the sky.
/// Since causes are learnt and not the error itself, what is learnt low in a pass still holds overhead, and through a flip.
/// </summary>
internal static class Causes
{
    // The beam against the antenna's own axis, in degrees.
    public const int BeamRight = 0;
    public const int BeamUp = 1;

    // A turn of the base, in degrees.
    public const int AboutNorth = 2;
    public const int AboutEast = 3;
    public const int Heading = 4;

    // How far the satellite is ahead of its elements, in seconds.
    public const int Time = 5;

    // A vehicle's heading drift, in degrees a second.
    public const int Drift = 6;

    // How far another transmitter pulls the peak from the target, in degrees. The beam is not corrected for this.
    public const int PullRight = 7;
    public const int PullUp = 8;

    public const int OfTarget = PullRight;
    public const int Count = 9;

    /// <summary>How far one unit of each cause moves the peak.</summary>
    public static void Effects(in TargetGeometry target, Span<BeamOffset> effects)
    {
        // A small turn w of the base moves the target by w x ahead.
        var (_, right, up) = target.Frame;
        effects[BeamRight] = target.AntennaRight;
        effects[BeamUp] = new BeamOffset(0, 1).TurnedTo(target.AntennaRight);
        effects[AboutNorth] = new(-up.X, right.X);
        effects[AboutEast] = new(-up.Y, right.Y);
        effects[Heading] = new(-up.Z, right.Z);
        effects[Time] = target.RatePerS;
        effects[Drift] = default;
        effects[PullRight] = new(1, 0);
        effects[PullUp] = new(0, 1);
    }

    /// <summary>The offset that some causes add up to.</summary>
    public static BeamOffset Sum(ReadOnlySpan<BeamOffset> effects, ReadOnlySpan<double> causes)
    {
        BeamOffset sum = default;
        for (int i = 0; i < causes.Length; i++)
        {
            sum += effects[i] * causes[i];
        }

        return sum;
    }
}

/// <summary>A standard deviation for each kind of cause.</summary>
internal readonly record struct CauseSpread(double BeamDeg, double TiltDeg, double HeadingDeg, double TimeS, double DriftDegS = 0);
