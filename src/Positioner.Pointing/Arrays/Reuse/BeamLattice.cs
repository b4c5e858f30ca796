using Positioner.Pointing.Geometry;

namespace Positioner.Pointing.Arrays.Reuse;

/// <summary>Recognises beams that lie on a grid, even one bent over the sphere, and gives the slot patterns that repeat on it.</summary>
internal static class BeamLattice
{
    private const int LargestCluster = 64;
    private const double Tolerance = 0.3;
    private static readonly (int I, int J)[] Moves = [(1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, -1), (1, -1), (-1, 1)];

    /// <summary>
    /// Every repeating pattern of up to so many slots, smallest first, with its count. The classical hexagonal clusters
    /// are among them. A beam off the grid has slot -1.
    /// </summary>
    public static IEnumerable<(int[] Slots, int Count)> Clusters(Vector3d[] beams, int most)
    {
        var places = Places(beams);
        return from count in Enumerable.Range(1, Math.Min(most, LargestCluster))
            from width in Enumerable.Range(1, count)
            where count % width == 0
            from shift in Enumerable.Range(0, width)
            select (Array.ConvertAll(places, place => place is var (i, j) ? Slot(i, j, width, count / width, shift) : -1), count);
    }

    // The plane is tiled with bricks, each course shifted against the one below.
    private static int Slot(int i, int j, int width, int height, int shift)
    {
        int course = (int)Math.Floor((double)j / height);
        return (j - course * height) * width + ((i - course * shift) % width + width) % width;
    }

    // Walks out from the middle beam, and lets the grid's two steps follow what it finds.
    private static (int I, int J)?[] Places(Vector3d[] beams)
    {
        var places = new (int I, int J)?[beams.Length];
        int middle = NearestTo(beams, beams.Aggregate((a, b) => a + b) / beams.Length);
        var steps = beams.Select(beam => beam - beams[middle]).Where(step => step.Length > 1e-9).OrderBy(step => step.Length).ToList();
        var first = steps.FirstOrDefault();
        Queue<(int Beam, Vector3d First, Vector3d Second)> open = new([
            (middle, first, steps.Find(step => step.AngleToDeg(first) is > 35 and < 145)),
        ]);
        places[middle] = (0, 0);
        while (open.TryDequeue(out var at))
        {
            foreach (var (i, j) in Moves)
            {
                var expected = (beams[at.Beam] + at.First * i + at.Second * j).Normalized();
                int beam = NearestTo(beams, expected);
                if (places[beam] is null && (beams[beam] - expected).Length < Tolerance * at.First.Length)
                {
                    var step = beams[beam] - beams[at.Beam];
                    places[beam] = (places[at.Beam]!.Value.I + i, places[at.Beam]!.Value.J + j);
                    open.Enqueue((beam, j == 0 ? step * i : at.First, i == 0 ? step * j : at.Second));
                }
            }
        }

        return places;
    }

    private static int NearestTo(Vector3d[] beams, Vector3d direction)
    {
        int nearest = 0;
        for (int i = 1; i < beams.Length; i++)
        {
            nearest = beams[i].Dot(direction) > beams[nearest].Dot(direction) ? i : nearest;
        }

        return nearest;
    }
}
