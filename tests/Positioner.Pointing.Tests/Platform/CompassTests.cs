using System.Globalization;
using Positioner.Pointing.Geometry;
using Positioner.Pointing.Platform.Compass;
using Positioner.Pointing.Platform.Geomagnetism;

namespace Positioner.Pointing.Tests.Platform;

public sealed class CompassTests
{
    private static readonly EarthField Earth = new(DeclinationDeg: 4, DipDeg: 64, StrengthUt: 49);

    [Theory]
    [InlineData("WMM2025_TEST_VALUES_100.txt", 4, 100)]
    [InlineData("WMM2025_TEST_VALUES_12.txt", 10, 12)]
    public void Declination_is_within_a_hundredth_of_a_degree_of_NOAA(string file, int column, int count)
    {
        double[][] rows =
        [
            .. File.ReadLines(Repository.Shared($"data/geomagnetism/{file}"))
                .Where(line => line.Trim() is [not '#', ..])
                .Select(line =>
                    line.Split(' ', StringSplitOptions.RemoveEmptyEntries)
                        .Select(cell => double.Parse(cell, CultureInfo.InvariantCulture))
                        .ToArray()
                ),
        ];

        Assert.Equal(count, rows.Length);
        Assert.All(rows, row =>
            Assert.Equal(row[column], WorldMagneticModel.At(new(row[2], row[3], row[1] * 1000), row[0]).DeclinationDeg, 0.01)
        );
    }

    [Theory]
    [InlineData(0, true)]
    [InlineData(70, false)]
    public void Hard_and_soft_iron_are_undone_from_a_circle_or_from_a_tumble(double tiltDeg, bool isLevelOnly)
    {
        var noise = new Random(1);
        var attitudes = Enumerable
            .Range(0, 600)
            .Select(i => new Attitude(i * 1.3, tiltDeg * Math.Sin(i * 0.11), 2 * tiltDeg * Math.Sin(i * 0.07)))
            .ToList();

        var fit = IronFit.Of(
            [
                .. attitudes.Select(attitude =>
                    Raw(attitude) + new Vector3d(noise.NextDouble() - 0.5, noise.NextDouble() - 0.5, noise.NextDouble() - 0.5)
                ),
            ],
            new(0, 0, 1),
            Earth
        );

        Assert.Equal(isLevelOnly, fit.IsLevelOnly);
        Assert.True(attitudes.Max(attitude => HeadingErrorDeg(attitude, Raw(attitude))) > 30);
        Assert.InRange(attitudes.Max(attitude => HeadingErrorDeg(attitude, fit.Calibration.Apply(Raw(attitude)))), 0, 0.5);
    }

    [Theory]
    [InlineData(0.3, "Turn slowly")]
    [InlineData(0, "barely changed")]
    public void Less_than_a_whole_turn_is_refused(double stepDeg, string words) =>
        Assert.Contains(
            words,
            Assert
                .Throws<BadInputException>(() =>
                    IronFit.Of([.. Enumerable.Range(0, 600).Select(i => Raw(new(i * stepDeg, 0, 0)))], new(0, 0, 1), Earth)
                )
                .Message
        );

    [Fact]
    public void A_compass_that_was_90_degrees_out_from_the_start_is_flagged_once_the_vehicle_drives()
    {
        var coaster = new HeadingCoaster();

        for (double atS = 0; atS < 10; atS += 0.1)
        {
            coaster.Update(atS, compassDeg: 120, turnedDeg: 0, fieldIsNormal: true, new GroundTrack(atS, 10, CourseDeg: 30));
        }

        Assert.True(coaster.IsDisturbed);
    }

    private static Vector3d Raw(Attitude attitude)
    {
        var v = attitude.ToRotation().Inverse().Apply(Earth.NedUt);
        return new(1.15 * v.X + 0.08 * v.Y + 14, 0.08 * v.X + 0.9 * v.Y - 9, v.Z + 20);
    }

    private static double HeadingErrorDeg(Attitude attitude, Vector3d fieldUt) =>
        Math.Abs(Earth.HeadingErrorDeg(attitude.ToRotation().Apply(fieldUt)));
}
