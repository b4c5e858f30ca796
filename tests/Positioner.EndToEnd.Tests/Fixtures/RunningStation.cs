using System.Globalization;
using Positioner.Pointing.Geometry;

namespace Positioner.EndToEnd.Tests;

/// <summary>The real program running a configuration, with an operator connected to its broker.</summary>
internal sealed record RunningStation(ChildProcess Program, Operator Operator, int MqttPort) : IDisposable
{
    public static readonly Site Site = new(48.15, 11.58, 500);

    /// <summary>Begins a configuration: a trusted clock at <see cref="Site"/>, with no refraction.</summary>
    public const string StationSection = """
        [station]
        latitude_deg = 48.15
        longitude_deg = 11.58
        altitude_m = 500
        trust_clock = true
        refraction = false

        """;

    /// <summary>The embedded broker, on any free port.</summary>
    public const string OwnBroker = "[mqtt]\nlisten = \"127.0.0.1:0\"\n";

    public const string QuickMount = """
        [mount.azimuth]
        max_speed_deg_s = 90
        max_accel_deg_s2 = 180
        [mount.elevation]
        max_speed_deg_s = 90
        max_accel_deg_s2 = 180

        """;

    public static async Task<RunningStation> Start(
        string configPath,
        IReadOnlyDictionary<string, string>? environment = null,
        string name = "station"
    )
    {
        var program = ChildProcess.Positioner(["run", "--config", configPath], environment);
        try
        {
            int port = await MqttPortOf(program);
            var user = await Operator.Connect(port, name);
            await user.UntilOnline();
            await user.Until("telemetry", _ => true);
            return new(program, user, port);
        }
        catch
        {
            program.Dispose();
            throw;
        }
    }

    public static async Task<int> MqttPortOf(ChildProcess program) =>
        int.Parse(await program.Announced(@"MQTT: mqtts?://[^:]+:(\d+)"), CultureInfo.InvariantCulture);

    public void Dispose()
    {
        Operator.Dispose();
        Program.Dispose();
    }
}
