using Positioner.Pointing.Geometry;
using Positioner.Pointing.Passes;
using Positioner.Pointing.Targets;

namespace Positioner.Pointing.Patterns;

/// <param name="UnknownDeg">The length of its track over unknown cells.</param>
/// <param name="Score">The length of its track, each degree weighted by the map's variance there in dB². Unknown counts as 1.</param>
public sealed record UsefulPass(Pass Pass, double UnknownDeg, double Score);

/// <summary>Ranks coming passes by what they would add to a map.</summary>
public static class GapFinder
{
    private const int PointsPerPass = 240;
    private const double FilledWithinDeg = 3;

    /// <summary>Best first. Each is scored as if those before it had been logged, so they fill different gaps.</summary>
    public static IEnumerable<UsefulPass> Rank(
        PatternMap map,
        SatelliteTarget satellite,
        Site site,
        Instant from,
        Instant to,
        HorizonMask mask,
        double yawDeg
    )
    {
        var candidates = PassFinder
            .Find(satellite, site, from, to, mask)
            .Select(pass => (Pass: pass, Track: Track(pass.Rise ?? from, pass.Set ?? to)))
            .ToList();
        var filled = new Coverage();
        while (candidates.Count > 0)
        {
            var best = candidates.MaxBy(candidate => Score(candidate.Track));
            yield return new(best.Pass, best.Track.Where(step => !step.Known.IsKnown).Sum(step => step.LengthDeg), Score(best.Track));
            filled.Add(best.Track.Select(step => step.At), FilledWithinDeg);
            candidates.Remove(best);
        }

        double Score(Step[] track) =>
            track
                .Where(step => !filled.IsOnTrack(step.At))
                .Sum(step => step.LengthDeg * (step.Known.SigmaDb < 1 ? step.Known.SigmaDb * step.Known.SigmaDb : 1));

        Step[] Track(Instant start, Instant end)
        {
            var points = Enumerable
                .Range(0, PointsPerPass + 1)
                .Select(i => Sightline.At(satellite, site, start.AddSeconds((end - start) * i / PointsPerPass), yawDeg)?.FromSpacecraft)
                .OfType<SpacecraftDirection>()
                .ToList();
            return [.. points.Zip(points.Skip(1), (a, b) => new Step(a, a.DistanceDeg(b), map.At(a)))];
        }
    }

    private readonly record struct Step(SpacecraftDirection At, double LengthDeg, Estimate Known);
}
