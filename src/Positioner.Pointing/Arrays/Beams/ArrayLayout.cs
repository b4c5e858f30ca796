using System.Numerics;
using Positioner.Pointing.Geometry;

namespace Positioner.Pointing.Arrays.Beams;

/// <summary>Isotropic elements at one frequency. An element at p receives a wave from u with phase +2π p·u/λ.</summary>
public sealed class ArrayLayout
{
    private const double FlatWavelengths = 0.01;
    private readonly Vector3d[] _wavelengths;

    public ArrayLayout(IReadOnlyList<Antenna> antennas, double frequencyMhz)
    {
        _wavelengths = [.. antennas.Select(antenna => antenna.NedM / Radio.WavelengthM(frequencyMhz))];
        var end = _wavelengths.MaxBy(p => (p - _wavelengths[0]).Length);
        var span = _wavelengths.MaxBy(p => (p - end).Length) - end;
        if (span.Length < FlatWavelengths)
        {
            throw new BadInputException(
                $"At {frequencyMhz} MHz the antennas lie within {FlatWavelengths} wavelengths of each other, and tell no directions apart. Check the frequency, and that positions are in metres."
            );
        }

        ResolutionDeg = Math.Min(60, Angle.DegPerRad / span.Length);
        LineAxis = _wavelengths.All(p => (p - end).Cross(span.Normalized()).Length < FlatWavelengths) ? span.Normalized() : null;
    }

    public int Count => _wavelengths.Length;

    /// <summary>One wavelength over the longest baseline: about the narrowest beam.</summary>
    public double ResolutionDeg { get; }

    /// <summary>Where all elements lie on one line, its direction.</summary>
    public Vector3d? LineAxis { get; }

    /// <summary>The output Σ conj(w)·x for a signal x.</summary>
    public static Complex Output(ReadOnlySpan<Complex> weights, ReadOnlySpan<Complex> signal)
    {
        Complex sum = 0;
        for (int i = 0; i < weights.Length; i++)
        {
            sum += Complex.Conjugate(weights[i]) * signal[i];
        }

        return sum;
    }

    public static double Power(Complex amplitude) => amplitude.Real * amplitude.Real + amplitude.Imaginary * amplitude.Imaginary;

    /// <summary>What each element receives of a unit wave.</summary>
    public Complex[] Steering(Vector3d direction)
    {
        var steering = new Complex[Count];
        for (int i = 0; i < steering.Length; i++)
        {
            var (sin, cos) = Math.SinCos(Math.Tau * _wavelengths[i].Dot(direction));
            steering[i] = new(cos, sin);
        }

        return steering;
    }

    /// <summary>How alike two directions look to the array, from 0 to 1.</summary>
    public double Likeness(Vector3d a, Vector3d b) => Output(Steering(a), Steering(b)).Magnitude / Count;
}
