using System.Net;
using System.Net.Sockets;
using Positioner.Controller.Storage;

namespace Positioner.EndToEnd.Tests;

public class DemonstrationTests
{
    [Fact]
    public async Task It_starts_with_its_port_taken_follows_a_pass_and_logs_it()
    {
        using var scratch = new Scratch();
        using var squatter = TakeIfFree(1883);
        using var webSquatter = TakeIfFree(8080);
        using var demo = ChildProcess.Positioner(["--data-dir", scratch.Folder]);
        int port = await RunningStation.MqttPortOf(demo);
        Assert.NotEqual(1883, port);
        Assert.Matches(@"^Web page: http://127\.0\.0\.1:\d+/ \(port 8080 was taken\)", demo.Out);
        using var user = await Operator.Connect(port, "demo");

        await user.UntilState("phase", "following");
        await user.Until("pass/samples", batch => batch.Double("seq") >= 3);
        var telemetry = user.Latest("telemetry");
        Assert.Equal(telemetry.Double("target_az_deg"), telemetry.Double("az_deg"), 0.05);
        Assert.Equal(0, await demo.Terminate());

        Assert.Contains("DEMOSAT", demo.Error);
        await user.Until("online", online => !online.GetBoolean());
        using var log = PassLog.Read(scratch.Folder);
        var pass = Assert.Single(log.List());
        Assert.True(pass is { Closed: true, Summary.Cut: false });
        Assert.Equal(pass.Summary.Samples, Assert.Single(user.Heard("pass/summary")).Double("samples"));
        Assert.All(log.Samples(pass.Id).Skip(5), sample => Assert.InRange(sample.LevelDb!.Value, -80, -70));
    }

    [Fact]
    public async Task It_tracks_a_real_satellite_from_a_real_file()
    {
        using var scratch = new Scratch();
        string elements = Repository.Shared("data/orbits/celestrak_2026-04/geo.tle");
        using var demo = ChildProcess.Positioner([
            "--data-dir",
            scratch.Folder,
            "--elements",
            elements,
            "--sat",
            "ASTRA 1N",
            "--site",
            "-33.9,18.4",
        ]);
        using var user = await Operator.Connect(await RunningStation.MqttPortOf(demo), "demo");

        var state = await user.Until("state", state => state.GetProperty("warnings").GetArrayLength() > 0);
        Assert.Equal(("track", "ASTRA 1N"), (state.String("mode"), state.String("target")));
        Assert.Contains("days", state.String("warnings"));
        await user.Until("telemetry", telemetry => telemetry.Double("axis_el_deg") > 5);
    }

    [Fact]
    public async Task An_unknown_satellite_is_bad_input()
    {
        using var scratch = new Scratch();
        string elements = scratch.Write(
            "one.json",
            Pointing.Orbits.OmmJson.ToText(
                new Drivers.Simulation.MadeUpPass(40).Rising(RunningStation.Site, Pointing.Geometry.Instant.Parse("2026-01-01"))
            )
        );
        using var demo = ChildProcess.Positioner(["--data-dir", scratch.Folder, "--elements", elements, "--sat", "12345"]);

        Assert.Equal(2, await demo.ExitStatus());
        Assert.Contains("12345", demo.Error);
        Assert.DoesNotContain("   at ", demo.Error);
    }

    private static TcpListener? TakeIfFree(int port)
    {
        var listener = new TcpListener(IPAddress.Loopback, port);
        try
        {
            listener.Start();
            return listener;
        }
        catch (SocketException)
        {
            listener.Dispose();
            return null;
        }
    }
}
