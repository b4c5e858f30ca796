using System.Device.I2c;
using System.Device.Spi;
using Positioner.Drivers.Linux;

namespace Positioner.Drivers.Chips;

/// <summary>The kernel's I2C and SPI devices.</summary>
public sealed class BoardBuses : IBuses
{
    public I2cDevice Open(I2cAddress address)
    {
        DeviceFile.Require(
            $"/dev/i2c-{address.Bus}",
            "i2c",
            "Enable I2C (dtparam=i2c_arm=on in config.txt) and reboot, or correct i2c_bus."
        );
        return I2cDevice.Create(new(address.Bus, address.Address));
    }

    public SpiDevice Open(SpiAddress address, SpiMode mode)
    {
        DeviceFile.Require(
            $"/dev/spidev{address.Bus}.{address.ChipSelect}",
            "spi",
            "Enable SPI (dtparam=spi=on in config.txt) and reboot, or correct the bus and chip select."
        );
        return SpiDevice.Create(new(address.Bus, address.ChipSelect) { Mode = mode, ClockFrequency = 1_000_000 });
    }
}
