using Positioner.Controller.Configuration;
using Positioner.Drivers.Links;
using Positioner.Pointing.Mounts;

namespace Positioner.Controller.Devices;

/// <summary>Which devices a station has, and how they are wired.</summary>
/// <param name="PositionAddress">The NMEA talker or gpsd, where the position comes from one.</param>
internal sealed record DeviceSettings(
    MountDevice Mount,
    SignalDevice Signal,
    AttitudeDevice Attitude,
    string PositionSource,
    LinkAddress? PositionAddress,
    int? InhibitPin,
    bool InhibitActiveHigh
)
{
    private const int GpsdPort = 2947;

    public string MountDriver => Mount.Driver;

    public string SignalSource => Signal.Source;

    public string AttitudeSource => Attitude.Source;

    public AxisDevice Azimuth => Mount.Azimuth;

    public AxisDevice Elevation => Mount.Elevation;

    public bool UsesGpio => Mount.UsesGpio || InhibitPin is not null;

    public static DeviceSettings Read(Section root, MountLimits limits, double? antennaMhz)
    {
        var wiring = new Wiring();
        var (position, inhibit) = (root.Table("position"), root.Table("transmit_inhibit"));
        var mount = MountDevice.Read(root.Table("mount"), limits, wiring);
        string positionSource = position.Choice("source", "none", "mqtt", "nmea", "gpsd", "simulated");
        var talker = Wiring.Talker(position);
        var attitude = AttitudeDevice.Read(root.Table("attitude"), wiring, positionSource == "nmea" ? talker : null);
        var positionAddress = positionSource switch
        {
            "nmea" => talker ?? attitude.Talker,
            "gpsd" => Wiring.Server(position, GpsdPort),
            _ => null,
        };
        position.Require(
            "source",
            positionSource != "nmea" || positionAddress is not null,
            "is \"nmea\", but no talker is named. Add position.device or position.address."
        );
        var signal = SignalDevice.Read(root.Table("signal"), wiring, antennaMhz);
        return new(
            mount,
            signal,
            attitude,
            positionSource,
            positionAddress,
            wiring.Pin(inhibit, "pin", used: true),
            inhibit.Choice("active", "high", "low") == "high"
        );
    }
}
