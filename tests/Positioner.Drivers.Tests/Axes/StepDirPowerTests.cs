using Positioner.Drivers.Axes;
using Positioner.Drivers.Axes.StepDir;
using Positioner.Drivers.Tests.Fakes;

namespace Positioner.Drivers.Tests.Axes;

/// <summary>The enable pin, with the real pulse thread.</summary>
public sealed class StepDirPowerTests
{
    private const int EnablePin = 3;

    [Fact]
    public void Closing_turns_the_motors_off_once()
    {
        using var gpio = new FakeGpio(TimeProvider.System);
        var drive = new StepDirDrive(
            gpio,
            new(new(0, 360, 60, 60), StepsPerDeg: 50, StepPin: 1, DirPin: 2),
            elevation: null,
            new(),
            new(null, SwitchWiring.None),
            new(gpio, [new(EnablePin, ActiveHigh: true)]),
            TimeProvider.System
        );

        drive.Start();
        Assert.True(gpio.Read(EnablePin));
        drive.Dispose();
        Assert.False(gpio.Read(EnablePin));

        // The pins may have been given back by now, and a write to one would throw.
        gpio.Levels.Clear();
        drive.Dispose();
    }
}
