namespace Positioner.Pointing.Peaking.Scans;

/// <summary>
/// The way that a search goes. It first tries the likeliest line both ways: along a moving target's track, across the ridge of a
/// side lobe, or to where a turned base would put the target. Then it spirals out to the bound, with one detour.
/// </summary>
internal sealed class SearchPath(double beamwidthDeg, double boundDeg)
{
    // Elements that are further out than this are too old to find anything with.
    private const double LatestElementsS = 40;
    private const double LevelsInBeamwidth = 2.5;

    // A line goes as far as one excursion can, with the way back.
    private const double LineS = 3;

    // The source of a second side lobe is heard from the first of these, and passed by the second.
    private const double LeastRidgeBeamwidths = 2.6;
    private const double MostRidgeBeamwidths = 3.6;

    // Where the line of a turned base would be shorter, the spiral is there as soon.
    private const double LeastHeadingBeamwidths = 2.5;
    private const double MostBendRad = 1;

    // A receiver that lags would hide the flank of a saturated lobe on the track, so that line begins slowly.
    private const double SlowStartBeamwidths = 1.8;
    private const double SlowCrossingS = 1.5;

    private Part _part = Part.Done;
    private BeamOffset _way;
    private double _alongDeg;
    private double _reachDeg;
    private double _angleRad;

    private enum Part
    {
        Ahead,
        Behind,
        Spiral,
        Done,
        Detour,
    }

    public BeamOffset Point { get; private set; }

    public bool IsDone => _part == Part.Done;

    public bool IsOnFirstLine => _part < Part.Spiral;

    /// <summary>The first line is, or was, one across a ridge.</summary>
    public bool CrossesRidge => AcrossRidgeDeg > 0;

    /// <summary>How far each way that line goes; zero where there is none.</summary>
    public double AcrossRidgeDeg { get; private set; }

    public bool IsOnDetour => _part == Part.Detour;

    public bool HasMadeDetour { get; private set; }

    /// <summary>How far out the spiral has come.</summary>
    public double RadiusDeg => GrowthDeg * _angleRad;

    // Turns lie a beamwidth apart, so no source is missed by more than 3 dB.
    private double GrowthDeg => beamwidthDeg / Math.Tau;

    private int Sense => _part == Part.Ahead ? 1 : -1;

    /// <param name="acrossRidge">As in <see cref="TrackSound"/>.</param>
    public void Begin(in Moment now, BeamOffset? acrossRidge)
    {
        double lineDeg =
            now.Target.IsMoving ? LatestElementsS * now.Target.RatePerS.LengthDeg
            : acrossRidge is not null ? RidgeReachDeg(now)
            : HeadingReachDeg(now);
        _reachDeg = Math.Min(boundDeg, lineDeg);
        _part = _reachDeg > beamwidthDeg ? Part.Ahead : Part.Spiral;
        AcrossRidgeDeg = IsOnFirstLine && !now.Target.IsMoving && acrossRidge is not null ? _reachDeg : 0;
        _way = acrossRidge ?? default;
        _alongDeg = 0;
        _angleRad = 0;
        HasMadeDetour = false;
        Point = default;
    }

    /// <summary>Breaks off the spiral, to sweep a stretch of a line that leads away from the track.</summary>
    public void MakeDetour(BeamOffset from, BeamOffset to)
    {
        _part = Part.Detour;
        _way = to.Unit();
        _alongDeg = Math.Min(boundDeg, from.LengthDeg);
        _reachDeg = Math.Min(boundDeg, to.LengthDeg);
        HasMadeDetour = true;
        Point = _way * _alongDeg;
    }

    /// <summary>Moves on by one tick. False where a part has ended, and the beam is to come back before the next.</summary>
    public bool Advance(in Moment now)
    {
        double elapsedS = now.NextS - now.NowS;
        double speedDegS = SweepDegS(now);
        bool hasEnded =
            IsOnDetour ? FollowLine(_way, speedDegS * elapsedS)
            : !IsOnFirstLine ? FollowSpiral(speedDegS, now.Agility.AnyWay.AccelDegS2, elapsedS)
            : CrossesRidge ? FollowLine(_way * Sense, speedDegS * elapsedS)
            : now.Target.IsMoving ? FollowLine(now.Target.RatePerS.Unit() * Sense, speedDegS * elapsedS)
            : FollowHeading(now.Target, speedDegS, elapsedS);
        if (hasEnded)
        {
            _part = IsOnDetour ? Part.Spiral : _part + 1;
            _alongDeg = 0;
            Point = _part == Part.Spiral ? BeamOffset.Polar(RadiusDeg, _angleRad) : default;
        }

        return !hasEnded;
    }

    private double RidgeReachDeg(in Moment now) =>
        Math.Clamp(LineS * SweepDegS(now), LeastRidgeBeamwidths * beamwidthDeg, MostRidgeBeamwidths * beamwidthDeg);

    private double HeadingReachDeg(in Moment now)
    {
        double reachDeg = LineS * SweepDegS(now);
        return reachDeg > LeastHeadingBeamwidths * beamwidthDeg ? reachDeg : 0;
    }

    private double SweepDegS(in Moment now) =>
        Math.Min(now.Agility.AnyWay.SpeedDegS, beamwidthDeg / (LevelsInBeamwidth * now.Agility.LevelIntervalS));

    // Each of these is true at its end.
    private bool FollowLine(BeamOffset way, double stepDeg)
    {
        _alongDeg += stepDeg;
        Point = way * _alongDeg;
        return _alongDeg >= _reachDeg;
    }

    // A turned base keeps the elevation, so its line bends upward.
    private bool FollowHeading(in TargetGeometry target, double speedDegS, double elapsedS)
    {
        bool isSlow = _alongDeg < SlowStartBeamwidths * beamwidthDeg;
        _alongDeg += elapsedS * (isSlow ? Math.Min(speedDegS, beamwidthDeg / SlowCrossingS) : speedDegS);
        double bendRad = double.DegreesToRadians(_alongDeg) / 2 * target.SinElevation / target.Frame.CosElevation;
        var toRight = BeamOffset.Polar(_alongDeg, Math.Min(bendRad, MostBendRad));
        Point = toRight with { RightDeg = Sense * toRight.RightDeg };
        return _alongDeg >= _reachDeg;
    }

    private bool FollowSpiral(double speedDegS, double accelDegS2, double elapsedS)
    {
        double leverDeg = GrowthDeg * Math.Sqrt(1 + _angleRad * _angleRad);
        _angleRad += elapsedS * Math.Min(speedDegS / leverDeg, Math.Sqrt(accelDegS2 / (leverDeg + GrowthDeg)));
        Point = BeamOffset.Polar(RadiusDeg, _angleRad);
        return RadiusDeg >= boundDeg;
    }
}
