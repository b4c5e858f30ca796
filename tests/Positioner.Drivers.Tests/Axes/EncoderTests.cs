using Positioner.Drivers.Axes;
using Positioner.Drivers.Axes.Encoders;
using Positioner.Drivers.Axes.StepDir;
using Positioner.Drivers.Simulation;
using Positioner.Drivers.Tests.Fakes;

namespace Positioner.Drivers.Tests.Axes;

public sealed class EncoderTests
{
    [Theory]
    [InlineData(100, false, 70)]
    [InlineData(10, false, 340)]
    [InlineData(100, true, 290)]
    public void The_angle_counts_from_the_zero(double chipDeg, bool invert, double axisDeg)
    {
        using var encoder = new As5048a(new FakeAs5048a { AngleDeg = chipDeg }, zeroDeg: 30, invert);
        encoder.Start();

        Assert.Equal(axisDeg, encoder.Sample(0)!.Value.AngleDeg, 0.025);
    }

    [Theory]
    [InlineData(0x0400, false, false, "damaged")]
    [InlineData(0, true, false, "magnet")]
    [InlineData(0, false, true, "missing")]
    public void A_doubtful_angle_is_never_given(int damage, bool magnetIsFar, bool isUnplugged, string words)
    {
        using var encoder = new As5048a(
            new FakeAs5048a
            {
                AngleDeg = 5,
                Damage = damage,
                MagnetIsFar = magnetIsFar,
                IsUnplugged = isUnplugged,
            },
            0,
            false
        );
        encoder.Start();

        Assert.Null(encoder.Sample(0));
        Assert.Contains(words, encoder.Problem);
    }

    [Fact]
    public void An_angle_is_carried_to_the_present_and_dropped_once_it_is_old()
    {
        var readings = new ReadingBuffer<EncoderReading>();
        var time = new VirtualTime(default);
        using var gpio = new FakeGpio(time);
        using var mount = new EncodedMount(
            new StepDirDrive(gpio, new(new(0, 360, 60, 60), 50, 1, 2), null, new(), new(null, SwitchWiring.None), new(null, []), time),
            readings,
            null
        );

        readings.Add(new(1, 359.5));
        mount.Follow(new(1, 0, 50), default);

        Assert.Equal(0.5, mount.Read(1.02).Azimuth.EncoderDeg!.Value, 1e-9);
        Assert.Null(mount.Read(1.1).Azimuth.EncoderDeg);
    }
}
