namespace Positioner.Pointing.Peaking.Levels;

/// <summary>
/// Which way leads across a side lobe's ridge, by a run of fits: the level both slopes and curves that way. The way and its
/// opposite are the same, so angles are doubled before they are averaged.
/// </summary>
internal sealed class RidgeBearing
{
    // No fit of a ridge is as good as it says, since a ridge is no paraboloid.
    private const double LeastSigmaRad = 0.1;
    private const double MostSigmaRad = 0.3;
    private const double Memory = 0.85;

    private BeamOffset _doubled;

    /// <summary>As a unit offset; null where the fits do not show it.</summary>
    public BeamOffset? Across =>
        _doubled.LengthDeg > Weight(MostSigmaRad) ? BeamOffset.Polar(1, Math.Atan2(_doubled.UpDeg, _doubled.RightDeg) / 2) : null;

    public void Restart() => _doubled = default;

    public void Add(in LobeShape shape)
    {
        _doubled *= Memory;
        if (shape.AcrossNullRad is { } acrossRad)
        {
            _doubled += BeamOffset.Polar(Weight(0), 2 * acrossRad);
            return;
        }

        // A null curves the other way from a ridge.
        double steepestRad = shape.SteepestRad + (shape.Mean < 0 ? Math.PI / 2 : 0);
        _doubled += BeamOffset.Polar(Weight(shape.UnevenSigma / (2 * shape.Uneven)), 2 * steepestRad);
        _doubled += BeamOffset.Polar(Weight(shape.SlopeSigma / shape.Slope), 2 * shape.UphillRad);
    }

    private static double Weight(double sigmaRad) => 1 / (LeastSigmaRad * LeastSigmaRad + sigmaRad * sigmaRad);
}
