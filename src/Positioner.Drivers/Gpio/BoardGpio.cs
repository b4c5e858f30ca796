using System.Device.Gpio;
using System.Device.Gpio.Drivers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

#pragma warning disable SDGPIO0001 // The libgpiod 2 driver is marked experimental, and is the only one on Debian 13.

namespace Positioner.Drivers.Gpio;

/// <summary>Real pins. The driver is chosen here, because the library's own choice crashes on some boards.</summary>
public sealed class BoardGpio : IGpio
{
    public const int MaxPin = 511;
    private const string LibGpiod2 = "libgpiod.so.3";
    private const int Pi5HeaderLines = 54;
    private readonly GpioDriver _driver;
    private readonly GpioController _controller;

    private BoardGpio(GpioDriver driver) => (_driver, _controller) = (driver, new(driver));

    public string DriverName =>
        _driver switch
        {
            LibGpiodDriver => "libgpiod 1",
            LibGpiodV2Driver => "libgpiod 2",
            _ => "the Raspberry Pi's registers",
        };

    /// <param name="chip">The libgpiod chip, or null to detect the board.</param>
    public static BoardGpio Open(int? chip)
    {
        try
        {
            return new(chip is { } number ? OpenLibGpiod(number) : Detect());
        }
        catch (Exception error) when (error is not DeviceException)
        {
            string device = $"/dev/gpiochip{chip ?? 0}";
            throw new DeviceException(
                File.Exists(device)
                    ? $"{device} cannot be opened ({error.Message}). Add this user to the gpio group, and log in again."
                    : $"There is no {device}. Run gpiodetect, and set mount.gpio_chip to the header's chip.",
                error
            );
        }
    }

    public void OpenOutput(int pin, bool high) => Claim(pin, () => _controller.OpenPin(pin, PinMode.Output, high));

    public void OpenInput(int pin, Pull pull) => Claim(pin, () => _controller.OpenPin(
                pin,
                pull switch
                {
                    Pull.Up => PinMode.InputPullUp,
                    Pull.Down => PinMode.InputPullDown,
                    _ => PinMode.Input,
                }
            ));

    /// <summary>Throws unless a pin exists and is free, and drives nothing. The register driver cannot tell, and would take the pin from its holder.</summary>
    public void Probe(int pin)
    {
        if (_driver is not RaspberryPi3Driver)
        {
            OpenInput(pin, Pull.None);
        }
    }

    public void Write(int pin, bool high) => WriteDriver(_driver, pin, high);

    public bool Read(int pin) => ReadDriver(_driver, pin) == PinValue.High;

    public void Dispose() => _controller.Dispose();

    // The controller's own Write and Read make garbage, and a collection stalls the pulses.
    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = "Write")]
    private static extern void WriteDriver(GpioDriver driver, int pin, PinValue value);

    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = "Read")]
    private static extern PinValue ReadDriver(GpioDriver driver, int pin);

    private static void Claim(int pin, Action open)
    {
        try
        {
            open();
        }
        catch (Exception error)
        {
            throw new DeviceException(
                $"GPIO {pin} cannot be claimed ({error.Message}). Check the number with gpioinfo, and stop any other program that holds it, such as a running controller.",
                error
            );
        }
    }

    private static GpioDriver Detect()
    {
        const string modelFile = "/proc/device-tree/model";
        string model = File.Exists(modelFile) ? File.ReadAllText(modelFile) : "";
        if (!model.StartsWith("Raspberry Pi", StringComparison.Ordinal))
        {
            return OpenLibGpiod(0);
        }

        if (model.Contains("Pi 5", StringComparison.Ordinal) || model.Contains("Module 5", StringComparison.Ordinal))
        {
            var chips = UsesLibGpiod1() ? LibGpiodDriver.GetAvailableChips() : LibGpiodV2Driver.GetAvailableChips();
            return OpenLibGpiod(chips.FirstOrDefault(chip => chip.NumLines == Pi5HeaderLines)?.Id ?? 0);
        }

        return model.Contains("Pi 3", StringComparison.Ordinal) || model.Contains("Pi 4", StringComparison.Ordinal)
            ? new RaspberryPi3Driver()
            : OpenLibGpiod(0);
    }

    private static GpioDriver OpenLibGpiod(int chip) => UsesLibGpiod1() ? new QuietLibGpiodDriver(chip) : new LibGpiodV2Driver(chip);

    private static bool UsesLibGpiod1() =>
        NativeLibrary.TryLoad(QuietLibGpiodDriver.Library, out _)
        || (
            NativeLibrary.TryLoad(LibGpiod2, out _)
                ? false
                : throw new DeviceException("The libgpiod library is missing. Install the package libgpiod2 or libgpiod3.")
        );
}
