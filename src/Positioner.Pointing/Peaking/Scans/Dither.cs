namespace Positioner.Pointing.Peaking.Scans;

/// <summary>How much of the dither's amplitude each of its two swings has.</summary>
internal readonly record struct DitherShares(double Across, double Upward)
{
    public static DitherShares Even => new(1, 1);

    public DitherShares Times(DitherShares other) => new(Across * other.Across, Upward * other.Upward);
}

/// <summary>
/// Swings the beam from side to side and up and down, at two periods. Each swing takes its own time, now and then twice as long,
/// so that no tumble or beacon can keep step with it.
/// The figure covers the square about the centre, so it shows curvature as well as slope.
/// </summary>
internal sealed class Dither
{
    /// <summary>The swing from side to side takes this much longer, so that the two drift through every phase.</summary>
    public const double PeriodRatio = 1.3;
    private const double Jitter = 0.25;

    // Fading is strongest at long periods, so a slow swing tells little.
    private const double SlowSwingOdds = 0.08;

    // A stroke from the centre or to it is half as long. Where the dither rests in pauses, it takes this share of the time.
    private const double HalfSwingShare = 0.625;
    private const double RadiusMemoryS = 0.15;

    // Any seed will do. A fixed one keeps the tracker deterministic.
    private readonly Random _random = new(1);
    private Swing _across;
    private Swing _upward;
    private double _radiusDeg;
    private bool _isCut;
    private bool _hasRested;

    /// <summary>Of each swing, and so the RMS distance from the centre. A change takes effect at the next turn.</summary>
    public double AmplitudeDeg { get; set; }

    public double PeriodS { get; set; } = 1;

    public DitherShares Shares { get; set; } = DitherShares.Even;

    /// <summary>The figure's corners are cut off at this distance from the centre. A change takes effect gradually.</summary>
    public double MostRadiusDeg { get; set; } = double.PositiveInfinity;

    /// <summary>After a rest it begins again at any moment, and not only at its next turn.</summary>
    public bool ResumesAtOnce { get; init; }

    public void Restart()
    {
        _across = default;
        _upward = default;
        _hasRested = false;
    }

    public BeamOffset Step(in Moment now)
    {
        _across = Continued(_across, Shares.Across * AmplitudeDeg, PeriodS * PeriodRatio, now.Agility.Across, now.NowS);
        _upward = Continued(_upward, Shares.Upward * AmplitudeDeg, PeriodS, now.Agility.Upward, now.NowS);
        double wholeDeg = 2 * Math.Max(AmplitudeDeg, Math.Max(Math.Abs(_across.FromDeg), Math.Abs(_upward.FromDeg)));
        _radiusDeg = double.Lerp(_radiusDeg, Math.Min(MostRadiusDeg, wholeDeg), Math.Min(1, (now.NextS - now.NowS) / RadiusMemoryS));
        var offset = new BeamOffset(_across.At(now.NextS), _upward.At(now.NextS));
        _isCut = double.IsFinite(MostRadiusDeg) || (_isCut && offset.LengthDeg > _radiusDeg);
        return _isCut ? offset.AtMost(_radiusDeg) : offset;
    }

    private Swing Continued(Swing swing, double amplitudeDeg, double periodS, Briskness briskness, double nowS)
    {
        if (swing.DurationS > 0 && nowS < swing.StartS + swing.DurationS)
        {
            return swing;
        }

        if (ResumesAtOnce && swing.ToDeg == 0 && amplitudeDeg == 0)
        {
            _hasRested = true;
            return default;
        }

        int side = swing.ToDeg != 0 ? -Math.Sign(swing.ToDeg) : 2 * _random.Next(2) - 1;
        double toDeg = side * amplitudeDeg;
        double wantedS = periodS / 2 * Math.Exp(Jitter * (2 * _random.NextDouble() - 1));
        wantedS *= _hasRested && (swing.ToDeg == 0 || toDeg == 0) ? HalfSwingShare : 1;
        int slowing = _random.NextDouble() < SlowSwingOdds ? 2 : 1;
        double quickestSineS = briskness.SinePeriodS(Math.Abs(toDeg - swing.ToDeg) / 2) / 2;
        bool mustDash = quickestSineS > slowing * wantedS && amplitudeDeg > briskness.SineAmplitudeDeg(periodS);
        if (!mustDash)
        {
            return new(swing.ToDeg, toDeg, nowS, slowing * Math.Max(wantedS, quickestSineS));
        }

        toDeg /= Swing.SineShare(briskness, periodS);
        double quickestS = briskness.TravelS(Math.Abs(toDeg - swing.ToDeg));
        return new(swing.ToDeg, toDeg, nowS, slowing * Math.Max(wantedS, quickestS), briskness.RampShare(quickestS));
    }
}
