using System.Net;
using System.Net.Sockets;
using System.Text.Json;
using Positioner.Controller.Storage;
using Positioner.Drivers.Simulation;
using Positioner.Pointing.Geometry;
using Positioner.Pointing.Orbits;

namespace Positioner.EndToEnd.Tests;

/// <summary>The real program meets the troubles that need real sockets, files and programs.</summary>
public sealed class LeftAloneTests : IDisposable
{
    private const string Plain = RunningStation.StationSection + RunningStation.OwnBroker + RunningStation.QuickMount;
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task A_broker_that_accepts_and_never_answers_gets_a_deadline_a_warning_and_a_retry()
    {
        using var mute = new TcpListener(IPAddress.Loopback, 0);
        mute.Start();
        string config = $"{RunningStation.StationSection}[web]\nlisten = 0\n[mqtt]\nbroker = \"mqtt://{mute.LocalEndpoint}\"";
        using var program = ChildProcess.Positioner(["run", "--config", _scratch.Write("s.toml", config)]);
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false })
        {
            BaseAddress = new(await program.Announced(@"^Web page: (\S+)")),
        };

        using var first = await mute.AcceptSocketAsync(TestContext.Current.CancellationToken);
        await Wait.Until(mute.Pending, "a second try", timeoutS: 30);

        Assert.Contains("has not answered in 10 s", await http.GetStringAsync("api/state", TestContext.Current.CancellationToken));
        var health = JsonElement.Parse(await http.GetStringAsync("health", TestContext.Current.CancellationToken));
        Assert.Equal(("degraded", "[\"broker\"]"), (health.String("status"), health.String("not_ready")));
    }

    [Fact]
    public async Task With_an_empty_element_file_it_starts_warns_and_takes_the_file_once_it_is_mended()
    {
        _scratch.Write("sats.json", "");
        using var station = await Start(Plain + "[elements]\nsources = [\"sats.json\"]\n[track]\ngeo_deg = 10");
        await station.Operator.UntilState("phase", "following");
        Assert.Contains("sats.json", station.Operator.Latest("state").String("warnings"));

        var set = new MadeUpPass(50).Rising(RunningStation.Site, Instant.From(DateTimeOffset.UtcNow));
        _scratch.Write("sats.json", $"[{OmmJson.ToText(set)}]");

        await station.Operator.UntilState("warnings", "[]");
    }

    [Fact]
    public async Task A_pass_log_whose_head_is_overwritten_is_set_aside_and_a_new_one_begun()
    {
        string path = _scratch.PathOf("data/passes.db");
        PassLog.Create(path).Dispose();
        byte[] damaged = File.ReadAllBytes(path);
        damaged.AsSpan(0, 100).Fill((byte)'x');
        File.WriteAllBytes(path, damaged);

        using var station = await Start(Plain + "[track]\ngeo_deg = 10");
        await station.Operator.Until("pass/samples", _ => true);
        Assert.Contains("passes.db.damaged-1", station.Operator.Latest("state").String("warnings"));
        Assert.Equal(0, await station.Program.Terminate());

        Assert.Equal(damaged, File.ReadAllBytes(path + ".damaged-1"));
        using var list = ChildProcess.Positioner(["log", "list", "--config", _scratch.PathOf("s.toml")]);
        Assert.Contains("GEO 10E", await list.ExitStatus() == 0 ? list.Out : list.Error);
    }

    [Fact]
    public async Task A_state_file_is_synced_then_renamed_and_then_its_folder_is_synced()
    {
        string trace = _scratch.PathOf("trace");
        using var station = await Start(Plain);
        string[] options = ["-f", "-y", "-e", "trace=fsync,rename,renameat,renameat2", "-o", trace, "-p", $"{station.Program.Id}"];
        using var strace = new ChildProcess(Repository.Tool("strace"), options);
        await Wait.Until(() => strace.Error.Contains("attached", StringComparison.Ordinal), "strace to attach");

        await station.Operator.Order("\"command\":\"stop\"");
        await strace.Terminate();

        Assert.Matches(
            @"(?s)fsync\(\d+<[^>]*order\.json[^>]*tmp>.*rename[^\n]*order\.json"".*fsync\(\d+<[^>]*/data>",
            File.ReadAllText(trace)
        );
    }

    [Fact]
    public async Task An_order_outlasts_a_shutdown_and_a_stop_outlasts_a_kill()
    {
        using (var first = await Start(Plain))
        {
            await first.Operator.Order("\"command\":\"track\",\"geo_deg\":10");
            Assert.Equal(0, await first.Program.Terminate());
        }

        using (var second = await Start(Plain))
        {
            await second.Operator.UntilState("target", "GEO 10E");
            await second.Operator.Order("\"command\":\"stop\"");
            second.Program.Kill();
        }

        using var third = await Start(Plain + "[track]\ngeo_deg = 10");
        Assert.Equal("idle", (await third.Operator.UntilState("order", "stopped")).String("mode"));
    }

    [Fact]
    public async Task A_rotator_that_is_turned_while_parked_or_whose_rotctld_restarts_is_brought_back()
    {
        int port = Mosquitto.FreePort();
        using var rotctld = Rotctld();
        string mount = $"[mount]\ndriver = \"rotctld\"\naddress = \"127.0.0.1:{port}\"\n[mount.azimuth]\npark_deg = 12\n";
        using var station = await Start(RunningStation.StationSection + RunningStation.OwnBroker + mount);
        var user = station.Operator;
        await user.UntilState("homed", "true");
        await user.Order("\"command\":\"park\"");
        await UntilAzimuth(deg => deg == 12);

        using var wind = new ChildProcess(Repository.Tool("rotctl"), ["-m", "2", "-r", $"127.0.0.1:{port}", "P", "20", "0"]);
        await UntilAzimuth(deg => deg > 16);
        await UntilAzimuth(deg => deg == 12);
        Assert.DoesNotContain(user.Heard("state"), state => state.String("mode") == "fault");

        rotctld.Kill();
        await user.UntilState("mode", "fault");
        using var again = Rotctld();
        await UntilAzimuth(deg => deg < 6);
        await UntilAzimuth(deg => deg == 12);
        var state = await user.UntilState("mode", "park");
        Assert.Equal(("[]", "[]"), (state.String("faults"), state.String("warnings")));

        ChildProcess Rotctld() => new(Repository.Tool("rotctld"), ["-m", "1", "-T", "127.0.0.1", "-t", $"{port}"]);

        Task UntilAzimuth(Func<double, bool> fits) => user.Until("telemetry", telemetry => fits(telemetry.Double("axis_az_deg")));
    }

    [Fact]
    public async Task A_talker_that_connects_late_and_sends_nothing_valid_is_no_longer_said_to_refuse()
    {
        int port = Mosquitto.FreePort();
        using var station = await Start(Plain + $"[position]\nsource = \"nmea\"\naddress = \"tcp://127.0.0.1:{port}\"");
        await station.Operator.Until("state", state => Warns(state, "refused"));

        using var talker = new TcpListener(IPAddress.Loopback, port);
        talker.Start();
        using var socket = await talker.AcceptSocketAsync(TestContext.Current.CancellationToken);

        await station.Operator.Until("state", state => socket.Send("rubbish\r\n"u8) > 0 && Warns(state, "good checksum"));
        Assert.False(Warns(station.Operator.Latest("state"), "refused"));

        static bool Warns(JsonElement state, string words) => state.String("warnings").Contains(words, StringComparison.Ordinal);
    }

    private Task<RunningStation> Start(string config) => RunningStation.Start(_scratch.Write("s.toml", config));
}
