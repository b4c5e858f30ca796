using Positioner.Pointing.Geometry;
using Positioner.Pointing.Targets;

namespace Positioner.Pointing.Patterns;

/// <param name="LossDb">The path's and the pointing's.</param>
public readonly record struct CutPoint(Instant Time, SkyDirection Sky, SpacecraftDirection Direction, double LevelDb, double LossDb)
{
    /// <summary>The pattern's gain, plus a constant for the transmitter and the station.</summary>
    public double GainDb => LevelDb + LossDb;
}

/// <summary>One pass, as a line across the spacecraft's pattern.</summary>
/// <param name="AtFloor">How many samples above the horizon were left out as noise.</param>
public sealed record Cut(string Station, string Source, Instant Start, bool IsNorthbound, CutPoint[] Points, int AtFloor, double? FloorDb)
{
    public const int FewestPoints = 5;

    public bool IsUsable => Points.Length >= FewestPoints;

    /// <summary>The cuts of all stations, in order of time.</summary>
    /// <param name="floorDb">The receivers' noise level. Null: found for each station from its samples.</param>
    public static IReadOnlyList<Cut> From(IEnumerable<Recording> recordings, double minElDeg, double? floorDb) =>
        [
            .. recordings
                .Where(recording => recording.Samples.Count > 0)
                .GroupBy(recording => recording.Station)
                .SelectMany(station =>
                {
                    List<double> belowHorizonDb = [];
                    var cuts = station.Select(recording => Traced(recording, minElDeg, belowHorizonDb)).ToList();
                    var floor = NoiseFloor.Find([.. cuts.Select(cut => cut.Points)], belowHorizonDb, floorDb);
                    return floor is null ? cuts : cuts.Select(cut => cut.Keeping(floor.Above(cut.Points), floor.LevelDb));
                })
                .OrderBy(cut => cut.Start),
        ];

    private Cut Keeping(CutPoint[] points, double floorDb) =>
        this with
        {
            Points = points,
            AtFloor = Points.Length - points.Length,
            FloorDb = floorDb,
        };

    private static Cut Traced(Recording recording, double minElDeg, List<double> belowHorizonDb)
    {
        var satellite = new SatelliteTarget(recording.Elements);
        List<CutPoint> points = [];
        foreach (var sample in recording.Samples)
        {
            if (Sightline.At(satellite, recording.Site, sample.Time, sample.YawDeg) is not var (look, direction))
            {
                continue;
            }

            if (look.Direction.ElDeg < 0)
            {
                belowHorizonDb.Add(sample.LevelDb);
            }
            else if (look.Direction.ElDeg >= minElDeg)
            {
                points.Add(new(sample.Time, look.Direction, direction, sample.LevelDb, recording.Path.Db(look) + sample.PointingLossDb));
            }
        }

        bool isNorthbound = points.Count > 0 && satellite.TryState(points[points.Count / 2].Time, out var state) && state.VelocityKmS.Z > 0;
        return new(
            recording.Station,
            recording.Source,
            points.Count > 0 ? points[0].Time : recording.Samples[0].Time,
            isNorthbound,
            [.. points],
            0,
            null
        );
    }
}
