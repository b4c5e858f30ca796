using Positioner.EndToEnd.Tests.Fixtures;

namespace Positioner.EndToEnd.Tests;

/// <summary>The real program on the real libgpiod driver: counts, switches and restarts, judged by the edges on its pins.</summary>
public sealed class SteppedSafetyTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task No_step_is_lost_in_reversals_or_a_clean_stop_and_a_crash_in_motion_is_distrusted()
    {
        using var mount = await StandInMount.Build(_scratch);
        string config = Write(mount.Config(90, 400));
        using (var station = await RunningStation.Start(config, mount.Environment))
        {
            Assert.Contains("not homed", (await station.Operator.Send("\"command\":\"track\",\"geo_deg\":10")).String("error"));
            Assert.Single(mount.Path);
            await station.Operator.Order(StandInMount.Zero);
            for (int i = 0; i < 40; i++)
            {
                await station.Operator.Order(Point(i % 2 * 40 + 10, i % 2 * 30 + 5));
                await Task.Delay(150, TestContext.Current.CancellationToken);
            }

            await Reach(station, mount, 33, 44);
            await SetOff(station);
            Assert.Equal(0, await station.Program.Terminate());
            Assert.True(mount.IsHigh(StandInMount.EnablePin));
        }

        using (var station = await RunningStation.Start(config, mount.Environment))
        {
            await Reach(station, mount, 20, 10);
            await SetOff(station);
        }

        using var afterCrash = await RunningStation.Start(config, mount.Environment);
        var state = await afterCrash.Operator.Until("state", state =>
            state.String("warnings").Contains("was moving", StringComparison.Ordinal)
        );
        Assert.False(state.GetProperty("homed").GetBoolean());
    }

    [Fact]
    public async Task Homing_finds_the_switch_and_later_reports_and_removes_200_lost_steps()
    {
        using var mount = await StandInMount.Build(_scratch);
        mount.HomeDeg = -3;
        using var station = await RunningStation.Start(
            Write(
                mount.Config(
                    30,
                    60,
                    $"home_pin = {StandInMount.HomePin}\nhome_speed_deg_s = 3\nhome_overtravel_deg = 6\npark_deg = 2",
                    "fixed_deg = 0"
                )
            ),
            mount.Environment
        );

        await Home();
        Assert.Equal(-3 + 2, mount.Pose.AzDeg, 0.15);
        await station.Operator.Order(Point(10, 0));
        await station.Operator.Until("telemetry", telemetry => telemetry.Double("axis_az_deg") == 10);
        mount.Slip(-200);
        await Home();

        Assert.Equal(-3 + 2, mount.Pose.AzDeg, 0.15);
        Assert.InRange(Math.Abs(station.Operator.Latest("state").Double("lost_steps_az")), 193, 207);

        async Task Home()
        {
            await station.Operator.Order("\"command\":\"home\"");
            await station.Operator.UntilState("mode", "home");
            await station.Operator.Until("state", state => (state.String("mode"), state.String("phase")) == ("park", "still"));
            await station.Operator.Until("telemetry", telemetry => telemetry.Double("axis_az_deg") == 2);
        }
    }

    [Fact]
    public async Task The_emergency_stop_and_a_limit_latch_and_a_tripped_limit_allows_only_the_way_back()
    {
        using var mount = await StandInMount.Build(_scratch);
        using var station = await RunningStation.Start(
            Write(mount.Config(10, 100, $"min_deg = -360\nmax_deg = 360\nhigh_limit_pin = {StandInMount.LimitPin}")),
            mount.Environment
        );
        await station.Operator.Order(StandInMount.Zero);

        await Trip(StandInMount.EmergencyStopPin, "emergency stop");
        mount.Drive(StandInMount.EmergencyStopPin, high: true);
        await Task.Delay(200, TestContext.Current.CancellationToken);
        Assert.False((await station.Operator.Send(Point(1, 1))).GetProperty("ok").GetBoolean());
        await station.Operator.Order("\"command\":\"clear-fault\"");

        await Trip(StandInMount.LimitPin, "limit switch");
        await station.Operator.Order("\"command\":\"clear-fault\"");
        double trippedDeg = mount.Pose.AzDeg;
        await station.Operator.Send(Point(170, 0));
        await Task.Delay(300, TestContext.Current.CancellationToken);
        await Reach(station, mount, 1, 0);
        Assert.Equal(trippedDeg, mount.Path.Max(step => step.Pose.AzDeg), 0.021);

        async Task Trip(int pin, string words)
        {
            await SetOff(station);
            mount.Drive(pin, high: false);
            await station.Operator.Until("state", state =>
                state.String("faults").Contains(words, StringComparison.Ordinal) && state.String("phase") == "still"
            );
            await Task.Delay(200, TestContext.Current.CancellationToken);
        }
    }

    [Fact]
    public async Task Check_reads_the_switches_and_drives_no_pin()
    {
        using var mount = await StandInMount.Build(_scratch);

        using var check = ChildProcess.Positioner(
            ["check", "--config", Write(mount.Config(6, 6, "home_pin = 5\nhome_active = \"high\""))],
            mount.Environment
        );
        using var wrongChip = ChildProcess.Positioner(
            [
                "check",
                "--config",
                _scratch.Write(
                    "t.toml",
                    RunningStation.StationSection + mount.Config(6, 6).Replace("chip = 0", "chip = 77", StringComparison.Ordinal)
                ),
            ],
            mount.Environment
        );

        Assert.Equal(0, await check.ExitStatus());
        Assert.Contains("Through libgpiod 1. Tripped: azimuth home.", check.Out);
        Assert.All(Enumerable.Range(0, 54), pin => Assert.Null(mount.IsHigh(pin)));
        Assert.Equal(1, await wrongChip.ExitStatus());
        Assert.Contains("There is no /dev/gpiochip77", wrongChip.Error);
    }

    private static string Point(int azDeg, int elDeg) => $"\"command\":\"point\",\"az_deg\":{azDeg},\"el_deg\":{elDeg}";

    private static async Task SetOff(RunningStation station)
    {
        double fromDeg = station.Operator.Latest("telemetry").Double("axis_az_deg");
        await station.Operator.Order(Point(179, 0));
        await station.Operator.Until("telemetry", telemetry => telemetry.Double("axis_az_deg") > fromDeg + 2);
    }

    private static async Task Reach(RunningStation station, StandInMount mount, int azDeg, int elDeg)
    {
        await station.Operator.Order(Point(azDeg, elDeg));
        await station.Operator.Until("telemetry", telemetry =>
            (telemetry.Double("axis_az_deg"), telemetry.Double("axis_el_deg"), telemetry.Double("az_rate_deg_s")) == (azDeg, elDeg, 0)
        );
        await Task.Delay(200, TestContext.Current.CancellationToken);
        Assert.Equal(new(azDeg, elDeg), mount.Pose);
    }

    private string Write(string mount) => _scratch.Write("s.toml", RunningStation.StationSection + RunningStation.OwnBroker + mount);
}
