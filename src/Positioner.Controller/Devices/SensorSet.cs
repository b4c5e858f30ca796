using Positioner.Controller.Configuration;
using Positioner.Controller.State;
using Positioner.Drivers;
using Positioner.Drivers.Chips;
using Positioner.Drivers.Links;
using Positioner.Drivers.Navigation;
using Positioner.Pointing.Readings;

namespace Positioner.Controller.Devices;

/// <summary>A station's real sensors, running. Each keeps trying by itself. One that is absent, simulated or fed over MQTT is null.</summary>
internal sealed class SensorSet : IDisposable
{
    private readonly Dictionary<LinkAddress, NmeaReceiver> _talkers = [];
    private readonly ISensor<AttitudeReading>? _chip;
    private readonly ISensor<PositionFix>? _gpsd;

    public SensorSet(DeviceSettings devices, SiteSettings site, IBuses buses, TimeProvider time, Action<string> warn)
    {
        Aid = new(site.Site, time, devices.Attitude.DeclinationDeg);
        Level = devices.Signal.Start(buses, time);
        _chip = devices.Attitude.IsChip
            ? devices.Attitude.StartChip(buses, new StoredState(site.DataDir, site.Name, warn).Compass.Load(), Aid, time)
            : null;
        _gpsd = devices is { PositionSource: "gpsd", PositionAddress: { } server } ? GpsdPosition.Start(server, Aid, time) : null;
        Attitude = _chip ?? Talker(devices.Attitude.Talker)?.Attitude;
        Position = _gpsd ?? Talker(devices.PositionAddress)?.Position;

        // A port opens only once, so a talker that gives both is shared.
        NmeaReceiver? Talker(LinkAddress? address) =>
            address is null ? null : _talkers.GetValueOrDefault(address) ?? (_talkers[address] = NmeaReceiver.Start(address, Aid, time));
    }

    public NavigationAid Aid { get; }

    public ISensor<LevelReading>? Level { get; }

    public ISensor<AttitudeReading>? Attitude { get; }

    public ISensor<PositionFix>? Position { get; }

    public void Dispose()
    {
        Level?.Dispose();
        _chip?.Dispose();
        _gpsd?.Dispose();
        _talkers.Values.ToList().ForEach(talker => talker.Dispose());
    }
}
