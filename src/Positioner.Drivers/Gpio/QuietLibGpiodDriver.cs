using System.Collections;
using System.Device.Gpio;
using System.Device.Gpio.Drivers;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Positioner.Drivers.Gpio;

/// <summary>
/// The library's libgpiod 1 driver, less its garbage: it allocates at every read and write, to remember the level.
/// This one keeps each claimed line's handle and calls libgpiod with it. Without a handle it falls back on the library.
/// </summary>
internal sealed partial class QuietLibGpiodDriver(int chip) : LibGpiodDriver(chip)
{
    public const string Library = "libgpiod.so.2";
    private readonly nint[] _lines = new nint[BoardGpio.MaxPin + 1];

    protected override void SetPinMode(int pinNumber, PinMode mode)
    {
        base.SetPinMode(pinNumber, mode);
        Remember(pinNumber);
    }

    protected override void SetPinMode(int pinNumber, PinMode mode, PinValue initialValue)
    {
        base.SetPinMode(pinNumber, mode, initialValue);
        Remember(pinNumber);
    }

    protected override void ClosePin(int pinNumber)
    {
        _lines[pinNumber] = 0;
        base.ClosePin(pinNumber);
    }

    protected override void Write(int pinNumber, PinValue value)
    {
        if (_lines[pinNumber] == 0)
        {
            base.Write(pinNumber, value);
        }
        else
        {
            Checked(SetValue(_lines[pinNumber], (int)value), pinNumber);
        }
    }

    protected override PinValue Read(int pinNumber) =>
        _lines[pinNumber] == 0 ? base.Read(pinNumber) : Checked(GetValue(_lines[pinNumber]), pinNumber);

    private static int Checked(int result, int pin) =>
        result >= 0 ? result : throw new IOException($"GPIO {pin}: {Marshal.GetLastPInvokeErrorMessage()}");

    [LibraryImport(Library, EntryPoint = "gpiod_line_set_value", SetLastError = true)]
    private static partial int SetValue(nint line, int value);

    [LibraryImport(Library, EntryPoint = "gpiod_line_get_value", SetLastError = true)]
    private static partial int GetValue(nint line);

    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = "get_Handle")]
    private static extern nint HandleOf([UnsafeAccessorType("System.Device.Gpio.Libgpiod.V1.LineHandle, System.Device.Gpio")] object line);

    private void Remember(int pin)
    {
        var lines =
            typeof(LibGpiodDriver).GetField("_pinNumberToSafeLineHandle", BindingFlags.Instance | BindingFlags.NonPublic)?.GetValue(this)
            as IDictionary;
        _lines[pin] = lines?[pin] is { } line ? HandleOf(line) : 0;
    }
}
