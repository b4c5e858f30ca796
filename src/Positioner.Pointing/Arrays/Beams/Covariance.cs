using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Positioner.Pointing.Arrays.Beams;

/// <summary>One way in which the antennas' signals move together, and its power.</summary>
public sealed record Mode(double Power, Complex[] Shape);

/// <summary>The mean of x·xᴴ over snapshots, gathered as they stream past.</summary>
public sealed class Covariance(int antennas)
{
    private readonly Complex[] _sums = new Complex[antennas * antennas];

    /// <summary>Adds whole snapshots: I and Q for each antenna in turn.</summary>
    public void Add(ReadOnlySpan<float> iq)
    {
        for (; iq.Length >= 2 * antennas; iq = iq[(2 * antennas)..])
        {
            for (int row = 0; row < antennas; row++)
            {
                var x = new Complex(iq[2 * row], iq[2 * row + 1]);
                for (int column = 0; column <= row; column++)
                {
                    _sums[row * antennas + column] += x * new Complex(iq[2 * column], -iq[2 * column + 1]);
                }
            }
        }
    }

    /// <summary>The eigenvectors, strongest first, scaled to a mean power of 1. None has quite zero power. Null for silence.</summary>
    public Mode[]? Modes()
    {
        double mean = Enumerable.Range(0, antennas).Average(i => _sums[i * antennas + i].Real);
        if (!(mean > 0))
        {
            return null;
        }

        var parts = Matrix<Complex>
            .Build.Dense(antennas, antennas, (row, column) =>
                (column <= row ? _sums[row * antennas + column] : Complex.Conjugate(_sums[column * antennas + row])) / mean
            )
            .Evd(Symmetricity.Hermitian);
        return
        [
            .. Enumerable
                .Range(0, antennas)
                .Select(i => new Mode(Math.Max(1e-10, parts.EigenValues[i].Real), parts.EigenVectors.Column(i).ToArray()))
                .OrderByDescending(mode => mode.Power),
        ];
    }
}
