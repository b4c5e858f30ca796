using System.Text;
using System.Text.Json;
using Positioner.Controller.Field;
using Positioner.Controller.Tests.Station;
using Positioner.Pointing;
using Positioner.Pointing.Geometry;
using Positioner.Pointing.Targets;
using Positioner.Pointing.Tracking;

namespace Positioner.Controller.Tests.Field;

public class FieldStationTests
{
    private const string Follows = Rig.Overlap + "[field]\nfollow = \"hub\"\n";

    [Fact]
    public void Three_stations_fly_one_pass_and_the_delays_come_ahead_of_time()
    {
        using var scratch = new Scratch();
        var elements = Rig.Rising(afterS: 100);
        var leader = new Rig(
            Rig.Overlap
                + $"[field]\nantennas = '{scratch.Write("a.csv", MadeUpArrays.Csv(MadeUpArrays.Seven()))}'\nsample_rate_mhz = 40.96\n",
            sets: elements
        );
        Rig[] others = [new(Follows), new(Follows)];
        var followers = Array.ConvertAll(others, rig => Follower(rig));
        List<(Instant Sent, JsonElement Message)> delays = [];
        var publisher = new FieldPublisher(leader.Simulated.Station.Settings.Field, (topic, payload) =>
        {
            if (topic == FieldPublisher.TargetTopic)
            {
                Array.ForEach(followers, follower => follower.Receive(payload, isRetained: false));
            }
            else
            {
                delays.Add((leader.Latest.Tick.Utc, JsonElement.Parse(payload)));
            }
        });

        leader.Order("track", "\"sat\":1");
        Run(200);
        Assert.All(others.Append(leader), rig => Assert.InRange(rig.TrueErrorDeg, 0, 0.05));
        Assert.InRange(delays.Count, 995, 1010);
        Assert.All(delays.Zip(delays.Skip(1)), pair => Assert.Equal(0.1, TimeOf(pair.Second.Message) - TimeOf(pair.First.Message), 1e-9));
        Assert.All(delays, sent =>
        {
            Assert.InRange(TimeOf(sent.Message) - sent.Sent, 0.3, 0.5);
            Assert.True(new SatelliteTarget(elements).TryLook(TimeOf(sent.Message), Rig.Site, out var look));
            Assert.Equal(
                -40 * look.Direction.ToNed().X / 0.299792458,
                sent.Message.GetProperty("antennas")[1].GetProperty("delay_ns").GetDouble(),
                0.02
            );
        });

        // A local stop holds, whatever the leader does, until it is resumed.
        others[0].Order("stop");
        leader.Order("track", "\"geo_deg\":10");
        Run(205);
        Assert.Equal(Mode.Idle, others[0].Latest.Mode);
        Assert.Equal(new GeoTarget(10), others[1].Latest.Order!.Target);
        others[0].Order("resume");
        Run(208);
        Assert.IsType<GeoTarget>(others[0].Latest.Order!.Target);
        leader.Order("park");
        Run(209);
        Assert.All(others, rig => Assert.Equal(Mode.Park, rig.Latest.Mode));

        void Run(double untilS)
        {
            for (double nowS = leader.Simulated.NowS; nowS < untilS; nowS += 0.05)
            {
                publisher.Poll(leader.RunUntil(nowS).Latest);
                Array.ForEach(others, rig => rig.RunUntil(nowS));
            }
        }

        static Instant TimeOf(JsonElement message) => Instant.Parse(message.GetProperty("time").GetString()!);
    }

    [Theory]
    [InlineData("{\"command\":\"track\",\"geo_deg\":10}", true, "")]
    [InlineData("{\"command\":\"set-position\",\"axis_az_deg\":9,\"axis_el_deg\":9}", false, "may only send")]
    [InlineData("{\"command\":\"track\",\"sat\":1,\"elements\":{}}", false, "cannot be followed")]
    [InlineData("{", false, "not valid JSON")]
    public void A_retained_or_bad_target_moves_nothing(string payload, bool retained, string warning)
    {
        var rig = new Rig(Follows);
        Follower(rig).Receive(Encoding.UTF8.GetBytes(payload), retained);
        Assert.Equal((Mode.Idle, default), (rig.RunUntil(2).Latest.Mode, rig.Latest.Pose));
        Assert.Contains(warning, rig.Says("warnings"));
    }

    [Theory]
    [InlineData("[field]\nfollow = \"a/#\"\n")]
    [InlineData("[field]\nfollow = \"station\"\n")]
    [InlineData("[field]\nfollow = \"hub\"\n[[schedule]]\nsat = 1\n")]
    public void A_leader_that_cannot_be_followed_is_refused(string config) =>
        Assert.Contains("field.follow", Assert.Throws<BadInputException>(() => new Rig(config)).Message);

    private static FieldFollower Follower(Rig rig)
    {
        var station = rig.Simulated.Station;
        return new(station.Desk, station.Status, station.Notices, "hub");
    }
}
