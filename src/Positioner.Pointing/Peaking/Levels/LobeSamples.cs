using Positioner.Pointing.Geometry;
using Positioner.Pointing.Peaking.Belief;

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

    private const int Capacity = LevelWindow.Capacity;
    private const double Fall = Radio.LossAtOneBeamwidthDb;

    // A column for each term. That of the constant holds the level.
    private readonly double[] _raw = new double[Terms * Capacity];
    private readonly double[] _steadied = new double[Terms * Capacity];
    private readonly double[] _white = new double[Terms * Capacity];

    public SampleChoice Chosen { get; } = new(Capacity);

    public int Count => Chosen.Count;

    /// <param name="beam">Against its centre, in beamwidths.</param>
    public static void TermsAt(BeamOffset beam, Span<double> terms)
    {
        var (x, y) = beam;
        terms[Constant] = 1;
        terms[Right] = 2 * Fall * x;
        terms[Up] = 2 * Fall * y;
        terms[Curvature] = -Fall * (x * x + y * y);
        terms[Upright] = -Fall * (x * x - y * y);
        terms[Diagonal] = -Fall * 2 * x * y;
    }

    /// <summary>At the centre, of a solved fit of these terms.</summary>
    public static BeamOffset SlopeOf(RunningFit fit) => new(fit[Right], fit[Up]);

    public static Symmetric2 CurvatureOf(RunningFit fit) =>
        new(fit[Curvature] + fit[Upright], fit[Diagonal], fit[Curvature] - fit[Upright]);

    /// <summary>Chooses among the bins that were heard with the beam near its centre.</summary>
    public void Choose(LevelWindow window, Hearing hearing, BeamOffset centre, int delay)
    {
        Chosen.Begin();
        for (int i = 0; i < window.Count; i++)
        {
            if (hearing.Hears(window[i]) && (window.Beam(i, delay) - centre).LengthDeg < SampleChoice.ReachBeamwidths * beamwidthDeg)
            {
                Chosen.Offer(i, window[i]);
            }
        }

        Chosen.Sift(window.BinS);
    }

    public void Fill(LevelWindow window, BeamOffset centre, int delay)
    {
        Span<double> terms = stackalloc double[Terms];
        for (int t = 0; t < Count; t++)
        {
            TermsAt((window.Beam(Chosen.Bin(t), delay) - centre) * (1 / beamwidthDeg), terms);
            _raw[Constant * Capacity + t] = window[Chosen.Bin(t)].LevelDb;
            for (int term = Right; term < Terms; term++)
            {
                _raw[term * Capacity + t] = terms[term];
            }
        }
    }

    /// <param name="slow">Prepared for these samples.</param>
    public void Whiten(SlowFading slow, QuickFading quick)
    {
        for (int term = 0; term < Terms; term++)
        {
            var steadied = _steadied.AsSpan(term * Capacity, Count);
            slow.Remove(_raw.AsSpan(term * Capacity, Count), steadied);
            quick.Remove(steadied, Chosen.BurstEnds, _white.AsSpan(term * Capacity, Count));
        }
    }

    /// <summary>Gives a sample's terms, and returns its level.</summary>
    public double Raw(int sample, Span<double> terms) => Read(_raw, sample, terms);

    /// <summary>The same, with all fading taken out.</summary>
    public double White(int sample, Span<double> terms) => Read(_white, sample, terms);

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
