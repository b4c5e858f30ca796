namespace Positioner.Pointing.Peaking;

/// <summary>Where a target is and how it moves on the sky.</summary>
internal readonly record struct TargetGeometry(SkyFrame Frame, BeamOffset RatePerS);

/// <summary>
/// A Kalman filter over the causes of a pointing error, not the error itself: a turned base, late elements, a
/// drifting heading. So what it learns low in a pass still holds overhead, and through a blockage.
/// </summary>
internal sealed class CorrectionFilter(double beamwidthDeg, double maxCorrectionDeg, bool platformMoves)
{
    private const int Right = 0,
        Up = 1,
        AboutNorth = 2,
        AboutEast = 3,
        Heading = 4,
        Time = 5,
        Drift = 6,
        Size = 7;
    private const double DriftMemoryS = 1200;
    private const double SurpriseLimit = 14;

    // The two ends of a fade's ramp each fake a slope, but not the same one.
    private const double AgreementShare = 0.6;
    private readonly double[] _state = new double[Size];
    private readonly double[,] _covariance = new double[Size, Size];
    private BeamOffset? _surprise;

    public double TimeErrorS => _state[Time];

    public double HeadingBiasDeg => platformMoves ? _state[Heading] : 0;

    /// <summary>Forgets the target. A vehicle's heading bias belongs to its compass, so its value stays.</summary>
    public void Reset()
    {
        double heading = HeadingBiasDeg;
        Array.Clear(_state);
        Array.Clear(_covariance);
        _state[Heading] = heading;
        ReadOnlySpan<double> sigmas = platformMoves ? [0.1, 0.5, 0.2, 0.2, 4, 1.5, 0.02] : [0.3, 0.5, 1.2, 1.2, 2.5, 1.5, 0];
        for (int i = 0; i < Size; i++)
        {
            _covariance[i, i] = sigmas[i] * sigmas[i];
        }

        Loosen(beamwidthDeg / 10);
    }

    public BeamOffset Correction(in TargetGeometry target) => Unbounded(target).AtMost(maxCorrectionDeg);

    public double SigmaDeg(in TargetGeometry target)
    {
        Span<double> right = stackalloc double[Size],
            up = stackalloc double[Size],
            scratch = stackalloc double[Size];
        Sensitivities(target, right, up);
        return Math.Sqrt(Spread(right, scratch) + Spread(up, scratch));
    }

    public void Age(double elapsedS, in TargetGeometry target)
    {
        double wander = beamwidthDeg * beamwidthDeg * (6e-7 + 1e-5 * target.RatePerS.LengthDeg) * elapsedS;
        _covariance[Right, Right] += wander;
        _covariance[Up, Up] += wander;
        if (!platformMoves)
        {
            return;
        }

        _state[Heading] += _state[Drift] * elapsedS;
        _state[Drift] *= Math.Exp(-elapsedS / DriftMemoryS);
        for (int i = 0; i < Size; i++)
        {
            _covariance[Heading, i] += elapsedS * _covariance[Drift, i];
        }

        for (int i = 0; i < Size; i++)
        {
            _covariance[i, Heading] += elapsedS * _covariance[i, Drift];
        }

        _covariance[Heading, Heading] += 2e-4 * elapsedS;
        _covariance[Up, Up] += 5e-5 * elapsedS;
        _covariance[Drift, Drift] += 3e-7 * elapsedS;
    }

    /// <summary>Takes a measured offset of the peak from the corrected direction. One wild value is ignored; two that agree are believed.</summary>
    public void Refine(in TargetGeometry target, BeamOffset error, double varianceDeg2)
    {
        double sigmaDeg = SigmaDeg(target);
        bool surprised = error.LengthDeg * error.LengthDeg > SurpriseLimit * (varianceDeg2 + sigmaDeg * sigmaDeg / 2);
        if (!surprised || (error - _surprise)?.LengthDeg < AgreementShare * error.LengthDeg)
        {
            Loosen(surprised ? error.LengthDeg / 2 : 0);
            Accept(target, error, varianceDeg2);
        }

        _surprise = surprised ? error : null;
    }

    /// <summary>Takes a measured offset on trust, as after a search.</summary>
    public void Acquire(in TargetGeometry target, BeamOffset error, double varianceDeg2)
    {
        Loosen(SigmaDeg(target) < error.LengthDeg / 4 ? error.LengthDeg : 0);
        Accept(target, error, varianceDeg2);
    }

    private void Accept(in TargetGeometry target, BeamOffset error, double varianceDeg2)
    {
        if (!double.IsFinite(error.LengthDeg) || !(varianceDeg2 > 0 && double.IsFinite(varianceDeg2)))
        {
            return;
        }

        Span<double> right = stackalloc double[Size],
            up = stackalloc double[Size];
        Sensitivities(target, right, up);
        var measured = (Correction(target) + error).AtMost(maxCorrectionDeg);
        Update(right, measured.RightDeg, varianceDeg2);
        Update(up, measured.UpDeg, varianceDeg2);
    }

    private void Loosen(double sigmaDeg)
    {
        _covariance[Right, Right] += platformMoves ? 0 : sigmaDeg * sigmaDeg;
        _covariance[Heading, Heading] += platformMoves ? sigmaDeg * sigmaDeg : 0;
        _covariance[Up, Up] += sigmaDeg * sigmaDeg;
    }

    private BeamOffset Unbounded(in TargetGeometry target)
    {
        Span<double> right = stackalloc double[Size],
            up = stackalloc double[Size];
        Sensitivities(target, right, up);
        return new(Dot(right, _state), Dot(up, _state));
    }

    // A small turn w of the base moves the target by w x ahead.
    private static void Sensitivities(in TargetGeometry target, Span<double> right, Span<double> up)
    {
        var frame = target.Frame;
        (right[Right], right[Up], right[Time], right[Drift]) = (1, 0, target.RatePerS.RightDeg, 0);
        (right[AboutNorth], right[AboutEast], right[Heading]) = -frame.Up;
        (up[Right], up[Up], up[Time], up[Drift]) = (0, 1, target.RatePerS.UpDeg, 0);
        (up[AboutNorth], up[AboutEast], up[Heading]) = frame.Right;
    }

    private void Update(ReadOnlySpan<double> row, double measured, double variance)
    {
        Span<double> shared = stackalloc double[Size];
        double total = Spread(row, shared) + variance,
            error = measured - Dot(row, _state);
        for (int i = 0; i < Size; i++)
        {
            _state[i] += shared[i] * error / total;
            for (int j = 0; j < Size; j++)
            {
                _covariance[i, j] -= shared[i] * shared[j] / total;
            }
        }
    }

    // The variance of row . state, leaving its covariance with each state in `shared`.
    private double Spread(ReadOnlySpan<double> row, Span<double> shared)
    {
        for (int i = 0; i < Size; i++)
        {
            shared[i] = 0;
            for (int j = 0; j < Size; j++)
            {
                shared[i] += _covariance[i, j] * row[j];
            }
        }

        return Math.Max(0, Dot(row, shared));
    }

    private static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double sum = 0;
        for (int i = 0; i < Size; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }
}
