namespace Positioner.Pointing.Peaking;

/// <summary>
/// Circles the beam twice and fits the slope of the level against where the beam really was. A parabola in
/// time takes up slow fading.
/// </summary>
internal sealed class Dither
{
    private const int Turns = 2;
    private const int Level = 0,
        X = 1,
        Y = 2,
        Trend = 3,
        Bend = 4;

    // A level that moves more than this within one dither is in a fade, and the slope tells nothing.
    private const double MostChangeDb = 3.5;
    private readonly RunningFit _fit = new(5);
    private double _curvature;
    private double _swingRadS;
    private double _startS;
    private double _usualVariance = double.NaN;

    public double RadiusDeg { get; private set; }

    public double MiddleS => _startS + Turns * Math.PI / _swingRadS;

    public double EndS => _startS + Turns * Math.Tau / _swingRadS;

    public void Begin(double nowS, double radiusDeg, double curvature, Agility agility)
    {
        (_startS, RadiusDeg, _curvature, _swingRadS) = (nowS, radiusDeg, curvature, agility.SwingRadS(1.5 * radiusDeg, 4));
        _fit.Clear();
    }

    public BeamOffset Scan(double timeS) => BeamOffset.Polar(RadiusDeg, (timeS - _startS) * _swingRadS);

    /// <param name="onAxisDb">The level, with the loss that this offset alone would cause added back.</param>
    public void Add(in BeamSample beam, double onAxisDb)
    {
        double t = (beam.AtS - MiddleS) / (EndS - _startS);
        _fit.Add([1, beam.Offset.RightDeg, beam.Offset.UpDeg, t, t * t, onAxisDb]);
    }

    public bool TryMeasure(out BeamOffset peak, out double varianceDeg2, out double levelDb)
    {
        (peak, varianceDeg2, levelDb) = (default, 0, 0);
        if (!_fit.Solve())
        {
            return false;
        }

        // What exceeds the usual noise is a sudden fade, which does not average out as noise does.
        double variance = Math.Max(_fit.ResidualVariance, 1e-4);
        _usualVariance = double.IsNaN(_usualVariance)
            ? variance
            : _usualVariance + 0.2 * (Math.Min(variance, 2 * _usualVariance) - _usualVariance);
        double effective = _usualVariance + Math.Max(0, variance - 1.6 * _usualVariance) * _fit.Count / 4;

        peak = new BeamOffset(_fit[X], _fit[Y]) * (0.5 / _curvature);
        varianceDeg2 =
            Math.Abs(_fit[Trend]) + Math.Abs(_fit[Bend]) / 4 > MostChangeDb
                ? double.PositiveInfinity
                : effective * Math.Max(_fit.Leverage(X), _fit.Leverage(Y)) / (4 * _curvature * _curvature);
        levelDb = _fit[Level];
        return true;
    }
}
