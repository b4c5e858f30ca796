using Positioner.Pointing.Geometry;
using static Positioner.EndToEnd.Tests.RunningStation;

namespace Positioner.EndToEnd.Tests;

public class FieldTests
{
    [Fact]
    public async Task Two_stations_follow_a_third_through_its_broker()
    {
        using var scratch = new Scratch();
        scratch.Write("field.csv", MadeUpArrays.Csv(MadeUpArrays.Seven()));
        using var hub = await Start(Config("hub", OwnBroker + "[field]\nantennas = \"field.csv\"\n"), name: "hub");
        string follows = $"[mqtt]\nbroker = \"mqtt://127.0.0.1:{hub.MqttPort}\"\n[field]\nfollow = \"hub\"\n";

        // One follower is there before the command, and one comes late.
        using var east = await Start(Config("east", follows), name: "east");
        await hub.Operator.Order("\"command\":\"track\",\"geo_deg\":-20,\"frequency_mhz\":11000");
        using var west = await Start(Config("west", follows), name: "west");
        foreach (var station in (RunningStation[])[hub, east, west])
        {
            await station.Operator.UntilState("phase", "following");
        }

        var aim = await hub.Operator.Until("telemetry", telemetry => telemetry.String("phase") == "following");
        var direction = Vector3d.FromAzEl(aim.Double("target_az_deg"), aim.Double("target_el_deg"));
        await west.Operator.Until("telemetry", telemetry =>
            Vector3d.FromAzEl(telemetry.Double("az_deg"), telemetry.Double("el_deg")).AngleToDeg(direction) < 0.05
        );
        var delays = await hub.Operator.Until("field/delays", _ => true);
        Assert.Equal(-40 * direction.X / 0.299792458, delays.GetProperty("antennas")[1].Double("delay_ns"), 0.02);

        await hub.Operator.Order("\"command\":\"park\"");
        await east.Operator.UntilState("mode", "park");
        await west.Operator.UntilState("mode", "park");

        string Config(string name, string rest) =>
            scratch.Write($"{name}.toml", $"{StationSection}name = \"{name}\"\ndata_dir = \"{name}\"\n{QuickMount}{rest}");
    }
}
