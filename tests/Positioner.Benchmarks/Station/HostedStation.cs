using MQTTnet;
using Positioner.Controller.Configuration;
using Positioner.Controller.Hosting;
using Positioner.Controller.Mqtt;
using Positioner.Controller.State;
using Positioner.Controller.Station;

namespace Positioner.Benchmarks.Station;

/// <summary>The real-time controller inside the benchmark's process, so that its tick can be watched, with an MQTT client on its broker.</summary>
internal static class HostedStation
{
    public static async Task Measure(string sections, Func<GroundStation, IMqttClient, Task> measure)
    {
        var folder = Directory.CreateTempSubdirectory("positioner-benchmark-");
        var settings = StationSettings.ReadWhole(
            Section.Parse(
                $"[station]\nlatitude_deg = 48\nlongitude_deg = 11\ntrust_clock = true\n[mqtt]\nlisten = \"127.0.0.1:0\"\n{sections}",
                Path.Combine(folder.FullName, "station.toml")
            )
        );
        var started = new TaskCompletionSource<GroundStation>();
        using var stop = new CancellationTokenSource();
        var running = new StationHost(settings, new Terminal(TextWriter.Null, TextWriter.Null))
        {
            Started = station => Task.FromResult(started.TrySetResult(station)),
        }.RunAsync(stop.Token);
        await await Task.WhenAny(running, started.Task);
        await Task.Delay(1000);

        using var client = new MqttClientFactory().CreateMqttClient();
        await client.ConnectAsync(
            new BrokerAddress("127.0.0.1", new StoredState(settings.Site.DataDir, "station", Console.Error.WriteLine).Port.Load()!.MqttPort)
                .ClientOptions()
                .Build()
        );
        await client.SubscribeAsync("positioner/#");
        await measure(await started.Task, client);
        await stop.CancelAsync();
        await running;
        folder.Delete(recursive: true);
    }

    public static Task Command(this IMqttClient client, string fields) =>
        client.PublishStringAsync("positioner/station/cmd", $"{{{fields}}}");
}
