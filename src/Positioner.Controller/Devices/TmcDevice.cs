using System.Device.Spi;
using Positioner.Controller.Configuration;
using Positioner.Drivers.Axes.Tmc5160;
using Positioner.Drivers.Chips;

namespace Positioner.Controller.Devices;

/// <summary>One axis's TMC5160.</summary>
internal sealed record TmcDevice(SpiAddress Address, Tmc5160Options Options)
{
    /// <param name="motion">The axis's limits, gearing and direction.</param>
    public static TmcDevice? Read(Section axis, Tmc5160Options motion, SpiAddress address, bool used)
    {
        var options = motion with
        {
            CurrentA = axis.Number("current_a", 0.01, 20, used ? null : 1),
            HoldShare = axis.Number("hold_current_share", 0, 1, motion.HoldShare),
            SenseOhm = axis.Number("sense_ohm", 0.005, 1, motion.SenseOhm),
            Microsteps = axis.Integer("microsteps", 1, 256, motion.Microsteps),
            ExternalClockHz = axis.OptionalNumber("clock_mhz", 4, 18) * 1e6,
            StopSwitchesActiveHigh = axis.Choice("stop_switches", "none", "low", "high") switch
            {
                "none" => null,
                var level => level == "high",
            },
        };
        if (!used)
        {
            return null;
        }

        axis.Require("microsteps", int.IsPow2(options.Microsteps), $"is {options.Microsteps}. Give 1, 2, 4 and so on, up to 256.");
        axis.Require(
            "current_a",
            options.CurrentA <= options.FullScaleCurrentA,
            $"is more than sense_ohm allows ({options.FullScaleCurrentA:F2} A). Lower it."
        );
        axis.Require(
            "max_speed_deg_s",
            options.SpeedRegister is >= 1 and <= Tmc5160Options.MaxSpeedRegister,
            "is beyond what a TMC5160 can count. Change it, or microsteps and steps_per_deg."
        );
        axis.Require(
            "max_accel_deg_s2",
            options.AccelRegister is >= 1 and <= Tmc5160Options.MaxAccelRegister,
            "is beyond what a TMC5160 can count. Change it, or microsteps and steps_per_deg."
        );
        return new(address, options);
    }

    public Tmc5160Chip Open(IBuses buses) => new(buses.Open(Address, SpiMode.Mode3), Options);
}
