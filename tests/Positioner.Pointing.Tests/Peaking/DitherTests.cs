using Positioner.Pointing.Peaking;
using Positioner.Pointing.Peaking.Scans;

namespace Positioner.Pointing.Tests.Peaking;

public class DitherTests
{
    private const double StepS = 0.01;
    private const double Rounding = 1.001;

    [Theory]
    [InlineData(3, 9, 8)] // Mostly at full speed.
    [InlineData(3, 3, 5)]
    [InlineData(30, 10, 2)] // Never at full speed.
    public void The_widest_dither_loses_what_it_says_and_asks_no_more_than_each_axis_has(
        double speedDegS,
        double accelDegS2,
        double periodS
    )
    {
        var across = new Briskness(speedDegS / 2, accelDegS2 / 2);
        var upward = new Briskness(speedDegS, accelDegS2);
        double acrossDeg = Swing.WidestDeg(across, periodS * Dither.PeriodRatio);
        double upwardDeg = Swing.WidestDeg(upward, periodS);
        var dither = new Dither
        {
            AmplitudeDeg = upwardDeg,
            PeriodS = periodS,
            Shares = new(acrossDeg / upwardDeg, 1),
        };
        var agility = new Agility(across, upward, DeadBandDeg: 0, LevelIntervalS: 0.1);

        var path = Enumerable
            .Range(0, 30_000)
            .Select(i => dither.Step(new(i * StepS, (i + 1) * StepS, default, agility, default)))
            .ToList();

        AssertFlown([.. path.Select(offset => offset.RightDeg)], across, acrossDeg);
        AssertFlown([.. path.Select(offset => offset.UpDeg)], upward, upwardDeg);
        Assert.True(upwardDeg > 1.2 * upward.SineAmplitudeDeg(periodS));
    }

    [Fact]
    public void A_slow_dither_that_has_rested_begins_again_at_once()
    {
        const int RestingSteps = 10;
        var brisk = new Briskness(10, 20);
        var agility = new Agility(brisk, brisk, DeadBandDeg: 0, LevelIntervalS: 0.1);
        var dither = new Dither { PeriodS = 10, ResumesAtOnce = true };
        BeamOffset offset = default;

        for (int i = 0; i < RestingSteps + 2 / StepS; i++)
        {
            dither.AmplitudeDeg = i < RestingSteps ? 0 : 1;
            offset = dither.Step(new(i * StepS, (i + 1) * StepS, default, agility, default));
        }

        Assert.InRange(offset.LengthDeg, 0.3, Math.Sqrt(2));
    }

    private static void AssertFlown(double[] pathDeg, Briskness briskness, double amplitudeDeg)
    {
        double[] ratesDegS = Slopes(pathDeg);
        Assert.InRange(ratesDegS.Max(Math.Abs), 0, Rounding * briskness.SpeedDegS);
        Assert.InRange(Slopes(ratesDegS).Max(Math.Abs), 0, Rounding * briskness.AccelDegS2);
        Assert.Equal(amplitudeDeg, Math.Sqrt(2 * pathDeg.Average(deg => deg * deg)), 0.03 * amplitudeDeg);
    }

    private static double[] Slopes(double[] values) => [.. values.Zip(values.Skip(1), (before, after) => (after - before) / StepS)];
}
