using Positioner.Pointing.Peaking.Belief;

namespace Positioner.Pointing.Peaking.Review;

/// <summary>Finds the rates at which a sine explains most of what a fit has left over: Lomb's periodogram, on whitened samples.</summary>
internal sealed class RhythmScan(ReviewSamples samples, ReviewFit fit)
{
    // A beacon's pauses give each rhythm false twins, which only its harmonics tell apart.
    public const int Peaks = 3;

    // A slower tumble passes for drift, and a quicker one for noise.
    private const double SlowestHz = 1.0 / 35;
    private const double QuickestHz = 0.7;
    private const double LeastTurns = 2;
    private const double RatesInPeak = 4;
    private const int RatesInStep = 12;

    private readonly (double Hz, double Power)[] _peaks = new (double, double)[Peaks];
    private (double Last, double BeforeLast) _powers;
    private double _hz;

    /// <summary>The strongest is 0. A rate of 0 means that there is no such peak.</summary>
    public double PeakHz(int rank) => _peaks[rank].Hz;

    public void Begin()
    {
        Array.Clear(_peaks);
        _powers = default;
        _hz = Math.Max(SlowestHz, LeastTurns / samples.SpanS);
    }

    /// <summary>Tries a few more rates. False when it has tried all.</summary>
    public bool Step()
    {
        double stepHz = 1 / (RatesInPeak * samples.SpanS);
        for (int i = 0; i < RatesInStep; i++)
        {
            double power = Power(_hz);
            if (_powers.Last > Math.Max(Math.Max(power, _powers.BeforeLast), _peaks[^1].Power))
            {
                _peaks[^1] = (_hz - stepHz, _powers.Last);
                _peaks.AsSpan().Sort(static (a, b) => b.Power.CompareTo(a.Power));
            }

            _powers = (power, _powers.Last);
            _hz += stepHz;
        }

        return _hz < Math.Min(QuickestHz, 1 / (2 * samples.BinS));
    }

    private double Power(double hz)
    {
        Span<double> sines = stackalloc double[samples.Count];
        Span<double> cosines = stackalloc double[samples.Count];
        fit.Filter.WhitenWave(samples.TimesS, hz, sines, cosines);
        var residualsDb = fit.ResidualsDb;
        var energy = Symmetric2.Round(1e-9);
        BeamOffset match = default;
        for (int t = 0; t < samples.Count; t++)
        {
            var wave = new BeamOffset(sines[t], cosines[t]);
            energy += Symmetric2.Outer(wave);
            match += wave * residualsDb[t];
        }

        return energy.ChiSquare(match);
    }
}
