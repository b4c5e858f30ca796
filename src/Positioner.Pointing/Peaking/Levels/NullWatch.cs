namespace Positioner.Pointing.Peaking.Levels;

/// <summary>
/// Notices a null under the dither, which no main lobe has. A paraboloid fits it so badly that the misfit passes for fading, and
/// its dips for a beacon's pauses. But fading and pauses come by the time, and a null's dips come at the same place on every visit.
/// </summary>
internal sealed class NullWatch(double beamwidthDeg)
{
    private const int Capacity = 96;

    // A smaller dither seldom spans a null.
    private const double LeastDitherBeamwidths = 0.18;

    // A visit is compared with the nearest of those that are this far from it in time, if that is this near.
    private const double ApartS = 1;
    private const double SamePlaceBeamwidths = 0.08;
    private const int LeastVisits = 20;

    // A main lobe's flank, even where a clamp cuts it off, is nearer to a paraboloid than this, RMS.
    private const double LeastMisfitDb = 1.5;

    // Between two visits' misfits. Fading stays under this.
    private const double LeastCorrelation = 0.55;

    // A prior so wide that it only keeps the equations solvable.
    private const double TermSigma = 100;

    private readonly BinRing _bins = new(Capacity);
    private readonly RunningFit _fit = new(LobeSamples.Terms);

    public void Restart() => _bins.Clear();

    /// <summary>Takes each bin, whether it was heard or not.</summary>
    public void Add(in LevelBin bin, ReadOnlySpan<BeamOffset> beams, double ditherDeg, double silentS)
    {
        // The dither rests in a pause, which so comes at one place too.
        if (ditherDeg < LeastDitherBeamwidths * beamwidthDeg || silentS > Hearing.ShortestBlockageS)
        {
            Restart();
        }
        else
        {
            _bins.Add(bin, beams);
        }
    }

    /// <summary>The way across a null, from the right toward up; null where none is found.</summary>
    public double? AcrossRad(BeamOffset centre, int delay)
    {
        if (_bins.Count < LeastVisits)
        {
            return null;
        }

        Span<double> misfitsDb = stackalloc double[_bins.Count];
        FitParaboloid(centre, delay, misfitsDb);
        return RepeatsByPlace(misfitsDb, delay) ? SteepestRad(centre, delay) : null;
    }

    private bool RepeatsByPlace(ReadOnlySpan<double> misfitsDb, int delay)
    {
        int visits = 0;
        double sharedDb2 = 0;
        double totalDb2 = 0;
        for (int bin = 0; bin < _bins.Count; bin++)
        {
            if (OtherVisit(bin, delay) is { } other)
            {
                visits++;
                sharedDb2 += misfitsDb[bin] * misfitsDb[other];
                totalDb2 += (misfitsDb[bin] * misfitsDb[bin] + misfitsDb[other] * misfitsDb[other]) / 2;
            }
        }

        return visits >= LeastVisits && totalDb2 > visits * LeastMisfitDb * LeastMisfitDb && sharedDb2 > LeastCorrelation * totalDb2;
    }

    private void FitParaboloid(BeamOffset centre, int delay, Span<double> misfitsDb)
    {
        Span<double> terms = stackalloc double[LobeSamples.Terms];
        _fit.Begin(terms.Length);
        for (int term = LobeSamples.Right; term < terms.Length; term++)
        {
            _fit.AddPrior(term, 0, TermSigma);
        }

        for (int bin = 0; bin < _bins.Count; bin++)
        {
            LobeSamples.TermsAt(Place(bin, centre, delay), terms);
            _fit.Add(terms, _bins[bin].LevelDb, weight: 1);
        }

        _fit.Solve();
        for (int bin = 0; bin < _bins.Count; bin++)
        {
            LobeSamples.TermsAt(Place(bin, centre, delay), terms);
            misfitsDb[bin] = _bins[bin].LevelDb - _fit.Predict(terms);
        }
    }

    // Slopes that are opposite count alike, so their angles are doubled.
    private double SteepestRad(BeamOffset centre, int delay)
    {
        var curvature = LobeSamples.CurvatureOf(_fit);
        var centreSlope = LobeSamples.SlopeOf(_fit);
        BeamOffset doubled = default;
        for (int bin = 0; bin < _bins.Count; bin++)
        {
            var slope = centreSlope - curvature.Times(Place(bin, centre, delay));
            doubled += slope.TurnedTo(slope);
        }

        return Math.Atan2(doubled.UpDeg, doubled.RightDeg) / 2;
    }

    private BeamOffset Place(int bin, BeamOffset centre, int delay) => (_bins.Beam(bin, delay) - centre) * (1 / beamwidthDeg);

    private int? OtherVisit(int bin, int delay)
    {
        (int? Bin, double ApartDeg) nearest = (null, SamePlaceBeamwidths * beamwidthDeg);
        for (int other = 0; other < _bins.Count; other++)
        {
            double apartDeg = (_bins.Beam(other, delay) - _bins.Beam(bin, delay)).LengthDeg;
            bool isOtherVisit = Math.Abs(_bins[other].AtS - _bins[bin].AtS) > ApartS;
            nearest = isOtherVisit && apartDeg < nearest.ApartDeg ? (other, apartDeg) : nearest;
        }

        return nearest.Bin;
    }
}
