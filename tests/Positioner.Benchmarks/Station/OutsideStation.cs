using System.Diagnostics;
using System.Globalization;
using System.Net.Sockets;
using MQTTnet;
using Positioner.Controller.Mqtt;
using Positioner.Drivers.Simulation;
using Positioner.Pointing.Geometry;
using Positioner.Pointing.Orbits;

namespace Positioner.Benchmarks.Station;

/// <summary>A given <c>positioner</c> program as a process of its own, with a satellite that is up, watched through its own ports.</summary>
internal sealed class OutsideStation : IDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("positioner-benchmark-");
    private Process? _process;

    public string Folder => _folder.FullName;

    public HttpClient Http { get; } = new(new SocketsHttpHandler { UseProxy = false });

    public IMqttClient Mqtt { get; } = new MqttClientFactory().CreateMqttClient();

    /// <summary>Gives the seconds from the launch until the controller told systemd that it was ready.</summary>
    public async Task<double> Start(string program, string sections)
    {
        File.WriteAllText(
            Path.Combine(Folder, "sat.json"),
            OmmJson.ToText(new MadeUpPass(60).Rising(new(48, 11, 0), Instant.From(DateTimeOffset.UtcNow.AddSeconds(-200))))
        );
        File.WriteAllText(
            Path.Combine(Folder, "station.toml"),
            $"elements.sources = [\"sat.json\"]\nmqtt.listen = 0\nweb.listen = 0\n{sections}\n[station]\nlatitude_deg = 48\nlongitude_deg = 11\ntrust_clock = true"
        );
        using var systemd = new Socket(AddressFamily.Unix, SocketType.Dgram, ProtocolType.Unspecified);
        systemd.Bind(new UnixDomainSocketEndPoint(Path.Combine(Folder, "notify")));
        var clock = Stopwatch.StartNew();
        _process = Process.Start(
            new ProcessStartInfo(program, ["run", "--config", Path.Combine(Folder, "station.toml")])
            {
                RedirectStandardOutput = true,
                RedirectStandardError = true,
                Environment = { ["NOTIFY_SOCKET"] = Path.Combine(Folder, "notify"), ["LD_LIBRARY_PATH"] = Folder },
            }
        )!;
        await systemd.ReceiveAsync(new byte[100]).WaitAsync(TimeSpan.FromSeconds(30));
        double readyS = clock.Elapsed.TotalSeconds;
        Http.BaseAddress = new((await _process.StandardOutput.ReadLineAsync())!.Split(' ')[2]);
        await Mqtt.ConnectAsync(
            BrokerAddress.TryParse((await _process.StandardOutput.ReadLineAsync())!.Split(' ', ',')[1])!.ClientOptions().Build()
        );
        await Mqtt.SubscribeAsync("positioner/#");
        return readyS;
    }

    public async Task<Dictionary<string, double>> Metrics() =>
        (await Http.GetStringAsync("metrics"))
            .Split('\n')
            .Where(line => line is [not '#', ..])
            .Select(line => line.Split(' '))
            .ToDictionary(cells => cells[0], cells => double.Parse(cells[1], CultureInfo.InvariantCulture));

    public void Dispose()
    {
        Http.Dispose();
        Mqtt.Dispose();
        _process?.Kill();
        _process?.WaitForExit();
        _process?.Dispose();
        _folder.Delete(recursive: true);
    }
}
