using System.Numerics;
using Positioner.Pointing.Arrays;
using Positioner.Pointing.Geometry;

namespace Positioner.TestSupport;

/// <summary>Invented layouts and what they would hear, worked out apart from the code under test.</summary>
internal static class MadeUpArrays
{
    /// <summary>The wavelength is one metre.</summary>
    public const double FrequencyMhz = 299.792458;

    /// <summary>One antenna in the middle, and six on a circle of 40 m.</summary>
    public static Antenna[] Seven(double diameterM = 0) =>
        [
            new("hub", default, diameterM),
            .. Enumerable.Range(0, 6).Select(i => new Antenna($"a{i}", Vector3d.FromAzEl(60 * i, 0) * 40, diameterM)),
        ];

    /// <summary>A level grid. Its rows run east.</summary>
    public static Antenna[] Grid(int columns, int rows, double spacingM = 0.5) =>
        [.. Enumerable.Range(0, columns * rows).Select(i => new Antenna($"e{i}", new Vector3d(i / columns, i % columns, 0) * spacingM))];

    public static string Csv(IEnumerable<Antenna> antennas) =>
        "name,east_m,north_m,up_m\n" + string.Concat(antennas.Select(a => $"{a.Name},{a.NedM.Y:F6},{a.NedM.X:F6},{-a.NedM.Z:F6}\n"));

    public static Complex Wave(Antenna antenna, Vector3d direction) =>
        Complex.FromPolarCoordinates(1, Math.Tau * antenna.NedM.Dot(direction));

    public static double LevelDb(Antenna[] antennas, IEnumerable<Complex> weights, Vector3d direction) =>
        20
        * Math.Log10(
            antennas
                .Zip(weights, (antenna, weight) => Complex.Conjugate(weight) * Wave(antenna, direction))
                .Aggregate(Complex.Add)
                .Magnitude
        );

    /// <summary>Gaussian noise of power 1.</summary>
    public static Complex Noise(this Random random) =>
        Complex.FromPolarCoordinates(Math.Sqrt(-Math.Log(1 - random.NextDouble())), Math.Tau * random.NextDouble());

    /// <summary>Snapshots of independent sources, each some dB above the noise of one element.</summary>
    public static float[] Snapshots(Antenna[] antennas, int count, Random random, params (Vector3d Direction, double Db)[] sources) =>
        [
            .. Enumerable
                .Range(0, count)
                .Select(_ => Array.ConvertAll(sources, source => random.Noise() * Math.Pow(10, source.Db / 20)))
                .SelectMany(signals =>
                    antennas.Select(antenna =>
                        sources
                            .Zip(signals, (source, signal) => signal * Wave(antenna, source.Direction))
                            .Aggregate(random.Noise(), Complex.Add)
                    )
                )
                .SelectMany(sample => (float[])[(float)sample.Real, (float)sample.Imaginary]),
        ];

    /// <summary>Rings of beams round one, on a hexagonal grid in azimuth and elevation.</summary>
    public static SkyDirection[] Hexagon(int rings, double spacingDeg, double azDeg = 0, double elDeg = 0) =>
        [
            .. from i in Enumerable.Range(-rings, 2 * rings + 1)
            from j in Enumerable.Range(-rings, 2 * rings + 1)
            where Math.Abs(i + j) <= rings
            select new SkyDirection(
                azDeg + spacingDeg * (i + j / 2.0) / Angle.SinCos(elDeg).Cos,
                elDeg + spacingDeg * j * Math.Sqrt(3) / 2
            ),
        ];
}
