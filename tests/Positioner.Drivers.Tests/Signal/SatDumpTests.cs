using System.Text;
using Positioner.Drivers.Signal;
using Positioner.Drivers.Tests.Fakes;

namespace Positioner.Drivers.Tests.Signal;

public class SatDumpTests
{
    // What SatDump 1.2.2 answers for `live meteor_m2_lrpt` on a QPSK carrier without frames.
    private const string Meteor = """
        {"meteor_lrpt_decoder":{"correlator_lock":false,"rs_avg":-1,"viterbi_ber":0.54296875},
         "psk_demod":{"freq":2.9445266723632813,"peak_snr":11.897007942199707,"snr":11.5}}
        """;
    private const string Framed = """{"a_demod":{"snr":7.25,"peak_snr":20},"decoder":{"deframer_lock":true}}""";
    private const string TwoVfos = """{"vfos":{"0":{"live_pipeline":""" + Meteor + """},"hrpt":{"live_pipeline":""" + Framed + "}}}";

    [Theory]
    [InlineData(Meteor, null, 11.5, false)]
    [InlineData(Framed, null, 7.25, true)]
    [InlineData("""{"fsk_demod":{"snr":0}}""", null, 0, null)]
    [InlineData("""{"object_tracker":{},"live_pipeline":""" + Framed + "}", null, 7.25, true)]
    [InlineData("""{"vfos":{"0":{},"1":{"live_pipeline":""" + Framed + "}}}", null, 7.25, true)]
    [InlineData(TwoVfos, "hrpt", 7.25, true)]
    [InlineData(TwoVfos, "0", 11.5, false)]
    public void The_SNR_and_the_lock_are_found_in_each_layout(string json, string? vfo, double snrDb, bool? locked) =>
        Assert.Equal(new SatDumpStatus(snrDb, locked), Parse(json, vfo));

    [Theory]
    [InlineData("null")]
    [InlineData("""{"object_tracker":{"sat_current_range":1200}}""")]
    [InlineData("""{"psk_demod":{"snr":null}}""")]
    [InlineData("""{"psk_demod":{"snr":1e999}}""")]
    public void Between_passes_there_is_no_level(string json) => Assert.Null(Parse(json, null));

    [Theory]
    [InlineData(TwoVfos, "signal.vfo")]
    [InlineData("<html>", "signal.address")]
    public void An_answer_that_cannot_be_used_names_the_key_to_mend(string json, string key) =>
        Assert.Contains(key, Assert.Throws<DeviceException>(() => Parse(json, null)).Message);

    [Fact]
    public async Task The_level_returns_after_an_error_a_pause_and_a_hang_up()
    {
        string answer = Reply("200 OK", Framed);
        using var server = new LineServer(line => line == "" ? Volatile.Read(ref answer) : null);
        using var sensor = SatDumpLevel.Start(server.Address, null, 0.02, TimeProvider.System);

        Assert.True((await sensor.Next()).Locked);
        Assert.Contains("GET /api HTTP/1.1", server.Heard);
        foreach (var (fault, words) in new[] { (Reply("404 Not Found", ""), "404"), (Reply("200 OK", "{}"), "no SNR") })
        {
            Volatile.Write(ref answer, fault);
            await sensor.Complains(words);
        }

        Volatile.Write(ref answer, Reply("200 OK", Meteor));
        server.HangUp();
        Assert.Equal(11.5, (await sensor.Next(level => level.Locked == false)).LevelDb);
    }

    private static SatDumpStatus? Parse(string json, string? vfo) => SatDumpStatus.Parse(Encoding.UTF8.GetBytes(json), vfo);

    private static string Reply(string status, string body) => $"HTTP/1.1 {status}\r\nContent-Length: {body.Length}\r\n\r\n{body}";
}
