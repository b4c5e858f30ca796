using MathNet.Numerics.Statistics;
using Positioner.Pointing.Mounts;

namespace Positioner.Controller.Calibration;

/// <summary>A peaked point, and which pass or calibration gave it. Later ones have higher numbers.</summary>
internal readonly record struct PassPoint(int Pass, PeakedPoint Point);

/// <summary>The peaked points that the alignment is fitted to, less those that later passes contradict.</summary>
internal sealed class AlignmentPoints(IEnumerable<PassPoint> stored, double beamwidthDeg)
{
    public const double SpacingDeg = 3;
    private const int MostPoints = 500;
    private const int Zeros = 2;
    private const int ZerosAndTilt = 4;
    private const double PointsThatErrAlike = 10;
    private const double SignificantRatio = 5;

    // Passes differ by their elements' errors too, so only a miss that costs most of a dB is a contradiction.
    private const double AgreementBeamwidths = 0.25;
    private const double LeastAgreementDeg = 0.3;
    private List<PassPoint> _points = [.. stored.TakeLast(MostPoints)];

    public IReadOnlyList<PassPoint> All => _points;

    public void Clear() => _points.Clear();

    /// <summary>Whether the points tell the tilt too, so that a fit holds all over the sky.</summary>
    public bool CoverSky => _points.DistinctBy(known => known.Pass).Count() > 1 && Fit(_points).FittedTerms >= ZerosAndTilt;

    /// <summary>The fit with the fewest terms that explains the points. Null with no points.</summary>
    public AlignmentFit? Fit()
    {
        if (_points.Count == 0)
        {
            return null;
        }

        var fullest = Fit(_points);
        var simpler = new[] { Zeros, ZerosAndTilt }.Select(terms => AlignmentFit.Of([.. _points.Select(known => known.Point)], terms));
        return simpler.FirstOrDefault(fit => IsAsGood(fit, fullest)) ?? fullest;
    }

    public void AddPass(IReadOnlyList<PeakedPoint> points)
    {
        int pass = _points.Select(known => known.Pass).DefaultIfEmpty().Max() + 1;

        // A newer point replaces older ones in its part of the sky, so that no part outweighs the rest.
        _points.RemoveAll(old => points.Any(point => IsBeside(old.Point, point)));
        _points.AddRange(points.Select(point => new PassPoint(pass, point)));
        _points.RemoveRange(0, Math.Max(0, _points.Count - MostPoints));
        DropContradicted();
    }

    private static bool IsBeside(PeakedPoint a, PeakedPoint b) =>
        a.Pose.ElDeg > 90 == b.Pose.ElDeg > 90 && a.Source.AngleToDeg(b.Source) < 0.9 * SpacingDeg;

    private static AlignmentFit Fit(IEnumerable<PassPoint> points) => AlignmentFit.Of([.. points.Select(known => known.Point)]);

    // An F test. Along one pass, further terms fit peaking's slow errors well, and then mislead elsewhere in the sky.
    private bool IsAsGood(AlignmentFit simpler, AlignmentFit fullest)
    {
        double independentPoints = _points.GroupBy(known => known.Pass).Sum(pass => Math.Max(1, pass.Count() / PointsThatErrAlike));
        double freedom = Math.Max(1, 2 * independentPoints - fullest.FittedTerms);
        double simplerDeg = simpler.ResidualsDeg.Where((_, i) => !fullest.Rejected[i]).RootMeanSquare();
        double gain = Math.Pow(simplerDeg / fullest.RmsDeg, 2) - 1;
        return gain * freedom < SignificantRatio * (fullest.FittedTerms - simpler.FittedTerms);
    }

    // One pass may be wrong itself. Two in a row that agree outvote any number of older ones, as after the mount was moved.
    private void DropContradicted()
    {
        var newestFirst = _points.GroupBy(known => known.Pass).OrderByDescending(pass => pass.Key).ToList();
        if (newestFirst.Count <= 2 || Agree(_points))
        {
            return;
        }

        List<PassPoint> witnesses = [.. newestFirst[0], .. newestFirst[1]];
        if (Agree(witnesses))
        {
            var contradicted = newestFirst.Skip(2).Where(pass => !Agree([.. witnesses, .. pass])).Select(pass => pass.Key).ToHashSet();
            _points = [.. _points.Where(known => !contradicted.Contains(known.Pass))];
        }
    }

    // Whether one alignment fits most of each pass.
    private bool Agree(List<PassPoint> points)
    {
        double toleranceDeg = Math.Max(LeastAgreementDeg, AgreementBeamwidths * beamwidthDeg);
        var misses = points.Zip(Fit(points).ResidualsDeg, (known, missDeg) => (known.Pass, MissDeg: missDeg));
        return misses.GroupBy(miss => miss.Pass, miss => miss.MissDeg).All(pass => pass.Median() <= toleranceDeg);
    }
}
