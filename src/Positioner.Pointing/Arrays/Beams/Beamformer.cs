using System.Numerics;
using Positioner.Pointing.Geometry;
using Positioner.Pointing.Peaking;

namespace Positioner.Pointing.Arrays.Beams;

/// <summary>
/// The weights that pass one direction with gain 1, reject others, and let through the least of everything else:
/// of white noise, or with snapshots, of what was really heard (MVDR).
/// </summary>
public static class Beamformer
{
    // What may be left of a direction inside a widened null: about -80 dB.
    private const double LeftOver = 1e-8;
    private const double LeastWantedShare = 1e-6;

    /// <summary>The directions that stand for a null: its centre first, then two rings out to a radius.</summary>
    public static IEnumerable<Vector3d> Spread(Vector3d centre, double radiusDeg) =>
        Enumerable
            .Range(0, radiusDeg > 0 ? 32 : 0)
            .Select(i => SkyFrame.Facing(centre).Toward(BeamOffset.Polar(i < 16 ? radiusDeg : radiusDeg / 2, i * Math.PI / 8)))
            .Prepend(centre);

    /// <param name="heard">The modes of a recording, for adaptive weights.</param>
    public static Complex[] Weights(
        ArrayLayout layout,
        Vector3d toward,
        IReadOnlyList<Vector3d> nulls,
        double nullRadiusDeg = 0,
        Mode[]? heard = null
    )
    {
        if (nulls.Count >= layout.Count)
        {
            throw new BadInputException(
                $"{layout.Count} antennas can make at most {layout.Count - 1} nulls, and {nulls.Count} are asked for. Give fewer."
            );
        }

        // After whitening, the least output is the shortest vector, and that is a projection.
        var wanted = Whiten(layout.Steering(toward), heard);
        double whole = Energy(wanted);
        var rejected = Basis([.. nulls.Select(Signal)], [], layout.Count - 1, 1e-20);
        rejected = Basis(
            [.. nulls.SelectMany(centre => Spread(centre, nullRadiusDeg).Skip(1)).Select(Signal)],
            rejected,
            layout.Count - 1,
            LeftOver
        );
        rejected.ForEach(unit => Remove(wanted, unit));
        double left = Energy(wanted);
        return left > LeastWantedShare * whole
            ? [.. Whiten(wanted, heard).Select(weight => weight / left)]
            : throw new BadInputException(
                "The nulls cancel the wanted direction too: to this array they look the same. Move or narrow a null, or add antennas."
            );

        Complex[] Signal(Vector3d direction) => Unit(Whiten(layout.Steering(direction), heard));
    }

    // Gram-Schmidt, always taking next the vector of which most is left.
    private static List<Complex[]> Basis(Complex[][] vectors, List<Complex[]> basis, int most, double leastEnergy)
    {
        for (int done = 0; basis.Count < most && vectors.Length > 0; )
        {
            for (; done < basis.Count; done++)
            {
                Array.ForEach(vectors, vector => Remove(vector, basis[done]));
            }

            var next = vectors.MaxBy(Energy)!;
            if (Energy(next) <= leastEnergy)
            {
                break;
            }

            // A second pass takes out what rounding left.
            basis.ForEach(unit => Remove(next, unit));
            basis.Add(Unit(next));
        }

        return basis;
    }

    // The noise floor is added to every mode, so that a small steering error does not cancel the wanted signal.
    private static Complex[] Whiten(Complex[] signal, Mode[]? heard)
    {
        if (heard is null)
        {
            return signal;
        }

        var white = new Complex[signal.Length];
        foreach (var mode in heard)
        {
            Add(white, mode.Shape, ArrayLayout.Output(mode.Shape, signal) / Math.Sqrt(mode.Power + Math.Max(heard[^1].Power, 1e-7)));
        }

        return white;
    }

    private static double Energy(Complex[] vector) => ArrayLayout.Output(vector, vector).Real;

    private static Complex[] Unit(Complex[] vector)
    {
        double length = Math.Sqrt(Energy(vector));
        return Array.ConvertAll(vector, value => value / length);
    }

    private static void Remove(Complex[] vector, Complex[] unit) => Add(vector, unit, -ArrayLayout.Output(unit, vector));

    private static void Add(Complex[] vector, Complex[] other, Complex amount)
    {
        for (int i = 0; i < vector.Length; i++)
        {
            vector[i] += amount * other[i];
        }
    }
}
