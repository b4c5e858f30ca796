using System.Device.Spi;
using Positioner.Controller.Configuration;
using Positioner.Drivers;
using Positioner.Drivers.Axes.Encoders;
using Positioner.Drivers.Chips;

namespace Positioner.Controller.Devices;

/// <summary>One axis's AS5048A.</summary>
internal sealed record EncoderDevice(SpiAddress Address, double ZeroDeg, bool Invert)
{
    private const double PeriodS = 0.01;

    public static EncoderDevice? Read(Section axis, Wiring wiring, int usualChipSelect, bool hasMotor)
    {
        bool used = axis.Choice("encoder", "none", "as5048a") != "none" && hasMotor;
        var device = new EncoderDevice(
            wiring.Spi(axis, "encoder_", usualChipSelect, used),
            axis.Number("encoder_zero_deg", -360, 360, 0),
            axis.Flag("encoder_invert", false)
        );
        return used ? device : null;
    }

    // A still axis may read the same for ever. An encoder that freezes in motion shows as slip beyond belief.
    public ISensor<EncoderReading> Start(string axis, IBuses buses, TimeProvider time) =>
        ChipSensor.Start(
            $"The {axis} encoder on {Address}",
            () => new As5048a(buses.Open(Address, SpiMode.Mode1), ZeroDeg, Invert),
            PeriodS,
            frozenS: double.PositiveInfinity,
            time
        );
}
