using MQTTnet;
using MQTTnet.Protocol;
using Positioner.Controller.Mqtt;
using Positioner.Controller.Storage;
using Positioner.Drivers.Simulation;
using Positioner.Pointing.Geometry;
using Positioner.Pointing.Orbits;
using static Positioner.EndToEnd.Tests.RunningStation;

namespace Positioner.EndToEnd.Tests;

public class CollectTests
{
    [Fact]
    public async Task Three_stations_are_collected_once_through_repeats_and_a_crash_and_give_one_pattern()
    {
        using var scratch = new Scratch();
        using var broker = new Mosquitto(scratch);
        await broker.Start();
        var orbit = new MadeUpPass(MaxElDeg: 50, HeadingDeg: 200, HeightKm: 1200).Rising(
            RunningStation.Site,
            Instant.From(DateTimeOffset.UtcNow).AddSeconds(-200)
        );
        scratch.Write("sat.json", OmmJson.ToText(orbit));
        string[] names = ["north", "south", "west"];
        string[] collect = ["collect", "--broker", $"127.0.0.1:{broker.Port}", "--log", scratch.PathOf("all.db")];

        using var crashing = ChildProcess.Positioner(collect);
        await Wait.Until(() => crashing.Error.Contains("Collecting", StringComparison.Ordinal), "the collector");
        await Task.WhenAll(
            names.Select(
                async (name, i) =>
                {
                    string station =
                        StationSection.Replace("48.15", $"{48.15 + i}", StringComparison.Ordinal)
                        + $"name = '{name}'\ndata_dir = '{name}'\n";
                    string rest = "[elements]\nsources = ['sat.json']\n[antenna]\nfrequency_mhz = 2200\n[signal]\nsource = 'simulated'\n";
                    using var running = await Start(
                        scratch.Write($"{name}.toml", station + rest + QuickMount + broker.ConfigSection),
                        name: name
                    );
                    await running.Operator.Order($"\"command\":\"track\",\"sat\":{orbit.Number}");
                    await Wait.Until(() => running.Operator.Heard("pass/samples").Count >= 6, "batches");
                    crashing.Kill();
                    await Wait.Until(() => running.Operator.Heard("pass/samples").Count >= 18, "more batches");
                    await running.Operator.Order("\"command\":\"stop\"");
                    await Wait.Until(() => running.Operator.Heard("pass/summary").Count > 0, "the summary");
                }
            )
        );

        // A fourth station's batches come backwards, twice, after their summary, and among rubbish.
        var header = new PassHeader("late", "p", "Sun", RunningStation.Site, null, null, 3);
        PassBatch[] batches =
        [
            .. Enumerable
                .Range(0, 5)
                .Select(seq => new PassBatch(header, seq, [new(MadeUpOrbits.Epoch.AddSeconds(seq), seq, default, default, 1)])),
        ];
        byte[][] payloads = [.. batches.Reverse().Concat(batches).Select(PassMessages.Samples)];
        await Publish(
            broker,
            [
                ("summary", PassMessages.Summary(PassSummary.Of(batches[0]))),
                ("samples", "{"u8.ToArray()),
                .. payloads.Select(p => ("samples", p)),
                ("summary", "[]"u8.ToArray()),
            ]
        );

        using var collector = ChildProcess.Positioner(collect);
        await Wait.Until(
            () => collector.Error.Contains("(2 so far)", StringComparison.Ordinal) && Stored("all.db", "late").Count == 5,
            "the last message"
        );
        Assert.Equal(0, await collector.Terminate());
        Assert.All(names, name => Assert.Equal(Stored(name, name).Select(Essence), Stored("all.db", name).Select(Essence)));
        Assert.Equal(batches.SelectMany(batch => batch.Samples), Stored("all.db", "late"));

        using var pattern = ChildProcess.Positioner(["pattern", scratch.PathOf("all.db"), "--out", scratch.PathOf("pattern")]);
        Assert.True(await pattern.ExitStatus() == 0, pattern.Error);
        Assert.Contains("3 passes from 3 stations used", pattern.Error);

        List<PassSample> Stored(string file, string station)
        {
            using var log = PassLog.Read(scratch.PathOf(file));
            return
            [
                .. log.List().Where(pass => pass.Summary.Header.Station == station && pass.Closed).SelectMany(pass => log.Samples(pass.Id)),
            ];
        }

        static (Instant, double?) Essence(PassSample sample) => (sample.Time, sample.LevelDb is { } db ? Math.Round(db, 4) : null);
    }

    private static async Task Publish(Mosquitto broker, (string Kind, byte[] Payload)[] messages)
    {
        using var client = new MqttClientFactory().CreateMqttClient();
        await client.ConnectAsync(
            new BrokerAddress("127.0.0.1", broker.Port).ClientOptions().Build(),
            TestContext.Current.CancellationToken
        );
        foreach (var (kind, payload) in messages)
        {
            await client.PublishBinaryAsync(
                $"positioner/late/pass/{kind}",
                payload,
                MqttQualityOfServiceLevel.AtLeastOnce,
                cancellationToken: TestContext.Current.CancellationToken
            );
        }
    }
}
