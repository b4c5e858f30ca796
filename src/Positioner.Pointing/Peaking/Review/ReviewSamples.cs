using Positioner.Pointing.Geometry;
using Positioner.Pointing.Peaking.Belief;
using Positioner.Pointing.Peaking.Levels;

namespace Positioner.Pointing.Peaking.Review;

/// <summary>What the fit of the newest levels has learnt of the receiver and the lobe.</summary>
/// <param name="Delay">One of <see cref="ReceiverDelay"/>'s choices.</param>
/// <param name="Gain">The lobe's curvature against the configured one.</param>
internal readonly record struct Reception(double BinS, int Delay, double Gain, double BinNoiseDb);

/// <summary>Where the beam was for a sample, and where the peak is now believed to have been. Both are from the uncorrected track.</summary>
/// <param name="PullDeg">As in <see cref="LevelBin"/>.</param>
internal readonly record struct SampleAim(TargetGeometry Target, BeamOffset Beam, BeamOffset Believed, double PullDeg);

/// <summary>
/// The last minutes' levels as a regression. With the beam at (x, y) beamwidths from the believed peak, and the real one at (p, q):
/// level + fall × (x² + y²) = fading + fall × (2px + 2qy).
/// </summary>
internal sealed class ReviewSamples(double beamwidthDeg)
{
    public const int Capacity = 256;
    public const double LongestS = 240;

    private readonly SampleChoice _chosen = new(Capacity);
    private readonly BinRing _taken = new(Capacity);
    private readonly SampleAim[] _aims = new SampleAim[Capacity];
    private readonly double[] _levelsDb = new double[Capacity];
    private readonly double[] _right = new double[Capacity];
    private readonly double[] _fallsDb = new double[Capacity];
    private readonly double[] _up = new double[Capacity];

    public int Count => _chosen.Count;

    public double BinS { get; private set; }

    public double SpanS => TimesS[^1] - TimesS[0];

    public ReadOnlySpan<double> TimesS => _chosen.TimesS;

    public ReadOnlySpan<SampleAim> Aims => _aims.AsSpan(0, Count);

    /// <summary>As they would have been on the believed peak.</summary>
    public ReadOnlySpan<double> LevelsDb => _levelsDb.AsSpan(0, Count);

    public ReadOnlySpan<double> Right => _right.AsSpan(0, Count);

    public ReadOnlySpan<double> Up => _up.AsSpan(0, Count);

    public void Take(BinRing record, in SilenceThreshold silence, OffsetBelief belief, in Reception reception, double nowS)
    {
        BinS = reception.BinS;
        Span<double> shares = stackalloc double[record.Count];
        _chosen.Begin();
        for (int i = 0; i < record.Count; i++)
        {
            shares[i] = SignalShares.Of(record, i, reception.BinNoiseDb);
            if (nowS - record[i].AtS < LongestS && !silence.IsPause(record[i].LevelDb) && shares[i] >= QuietLevel.LeastSignalShare)
            {
                _chosen.Offer(i, record[i]);
            }
        }

        _chosen.Sift(BinS);
        _taken.Clear();
        for (int t = 0; t < Count; t++)
        {
            int index = _chosen.Bin(t);
            _taken.Add(record[index], record.Beams(index));
            _aims[t] = new(record[index].Target, default, belief.Correction(record[index].Target), record[index].PullDeg);
            _fallsDb[t] = Radio.LossAtOneBeamwidthDb * reception.Gain * shares[index];
        }

        Assume(reception.Delay);
    }

    /// <summary>Takes the receiver to have one of <see cref="ReceiverDelay"/>'s choices.</summary>
    public void Assume(int delay)
    {
        for (int t = 0; t < Count; t++)
        {
            _aims[t] = _aims[t] with { Beam = _taken.Beam(t, delay) };
            var (x, y) = (_aims[t].Beam - _aims[t].Believed) * (1 / beamwidthDeg);
            _levelsDb[t] = _taken[t].LevelDb + _fallsDb[t] * (x * x + y * y);
            _right[t] = 2 * _fallsDb[t] * x;
            _up[t] = 2 * _fallsDb[t] * y;
        }
    }
}
