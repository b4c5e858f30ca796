using Positioner.Pointing.Geometry;

namespace Positioner.Pointing.Peaking.Levels;

/// <summary>
/// The heard bins of a window, as a regression. With the beam at (x, y) beamwidths from its centre, and the peak at (p, q):
/// level = constant + gain × 12 dB × (2px + 2qy − x² − y²) + terms for a lobe that is not round.
/// </summary>
internal sealed class LobeSamples(double beamwidthDeg)
{
    public const int Constant = 0;
    public const int Right = 1;
    public const int Up = 2;
    public const int Curvature = 3;
    public const int Upright = 4;
    public const int Diagonal = 5;
    public const int RoundTerms = 4;
    public const int Terms = 6;

    // Further from the centre, a lobe is no longer a paraboloid.
    public const double ReachBeamwidths = 0.7;
    private const double ShortestPauseS = 1.5;
    private const int BinsForEachDegree = 12;
    private const int Capacity = LevelWindow.Capacity;
    private const double Fall = Radio.LossAtOneBeamwidthDb;

    // A column for each term. That of the constant holds the level.
    private readonly double[] _plain = new double[Terms * Capacity];
    private readonly double[] _white = new double[Terms * Capacity];
    private readonly int[] _bins = new int[Capacity];
    private readonly int[] _burstEnds = new int[Capacity];

    public int Count { get; private set; }

    /// <summary>How many runs of samples there are, with pauses between.</summary>
    public int Bursts { get; private set; }

    public ReadOnlySpan<int> BurstEnds => _burstEnds.AsSpan(0, Bursts);

    /// <summary>Which of the window's bins a sample is.</summary>
    public int Bin(int sample) => _bins[sample];

    public void Choose(LevelWindow window, Hearing hearing, BeamOffset centre, int delay)
    {
        Count = 0;
        for (int i = 0; i < window.Count; i++)
        {
            if (hearing.Hears(window[i]) && (window.Beam(i, delay) - centre).LengthDeg < ReachBeamwidths * beamwidthDeg)
            {
                _bins[Count++] = i;
            }
        }
    }

    public void Fill(LevelWindow window, BeamOffset centre, int delay)
    {
        for (int t = 0; t < Count; t++)
        {
            var (x, y) = (window.Beam(_bins[t], delay) - centre) * (1 / beamwidthDeg);
            _plain[Constant * Capacity + t] = window[_bins[t]].LevelDb;
            _plain[Right * Capacity + t] = 2 * Fall * x;
            _plain[Up * Capacity + t] = 2 * Fall * y;
            _plain[Curvature * Capacity + t] = -Fall * (x * x + y * y);
            _plain[Upright * Capacity + t] = -Fall * (x * x - y * y);
            _plain[Diagonal * Capacity + t] = -Fall * 2 * x * y;
        }

        // The fading goes on unseen through a pause, so each burst of a beacon has a level of its own.
        int first = 0;
        Bursts = 0;
        for (int end = 1; end <= Count; end++)
        {
            if (end == Count || FollowsPause(window, end))
            {
                RemoveTrends(first, end);
                _burstEnds[Bursts++] = end;
                first = end;
            }
        }
    }

    public void Whiten(FadingModel fading)
    {
        for (int term = 0; term < Terms; term++)
        {
            int first = 0;
            foreach (int end in BurstEnds)
            {
                fading.Whiten(_plain.AsSpan(term * Capacity + first, end - first), _white.AsSpan(term * Capacity + first, end - first));
                first = end;
            }
        }
    }

    /// <summary>Gives a sample's terms, and returns its level.</summary>
    public double Plain(int sample, Span<double> terms) => Read(_plain, sample, terms);

    /// <summary>The same, whitened.</summary>
    public double White(int sample, Span<double> terms) => Read(_white, sample, terms);

    private bool FollowsPause(LevelWindow window, int sample) =>
        window[_bins[sample]].AtS - window[_bins[sample - 1]].AtS > ShortestPauseS + window.BinS;

    // A short window cannot show what slow fading is like, so a parabola in time is never taken for the lobe's.
    private void RemoveTrends(int first, int end)
    {
        int count = end - first;
        int degree = Math.Min(2, count / BinsForEachDegree);
        Span<double> shape = stackalloc double[count];
        for (int power = 0; power <= degree; power++)
        {
            // Gram's polynomials, which are orthogonal and so can be taken out one by one.
            for (int t = 0; t < count; t++)
            {
                double x = t - (count - 1) / 2.0;
                shape[t] = power switch
                {
                    0 => 1,
                    1 => x,
                    _ => x * x - (count * count - 1) / 12.0,
                };
            }

            for (int term = 0; term < Terms; term++)
            {
                Remove(shape, _plain.AsSpan(term * Capacity + first, count));
            }
        }
    }

    private static void Remove(ReadOnlySpan<double> shape, Span<double> values)
    {
        double along = 0;
        double squares = 0;
        for (int t = 0; t < values.Length; t++)
        {
            along += shape[t] * values[t];
            squares += shape[t] * shape[t];
        }

        for (int t = 0; t < values.Length; t++)
        {
            values[t] -= shape[t] * along / squares;
        }
    }

    private static double Read(double[] columns, int sample, Span<double> terms)
    {
        terms[Constant] = 1;
        for (int term = Right; term < terms.Length; term++)
        {
            terms[term] = columns[term * Capacity + sample];
        }

        return columns[Constant * Capacity + sample];
    }
}
