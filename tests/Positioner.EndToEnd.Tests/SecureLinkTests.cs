using System.Security.Cryptography.X509Certificates;

namespace Positioner.EndToEnd.Tests;

/// <summary>The real program with TLS, client certificates and WebSockets.</summary>
public sealed class SecureLinkTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("mqtts", "mqtt")]
    [InlineData("wss", "websockets")]
    [InlineData("ws", "websockets")]
    public async Task A_station_is_commanded_through_a_Mosquitto_that_demands_its_certificate_or_WebSockets(string scheme, string protocol)
    {
        using var authority = new TestAuthority(_scratch);
        var (certFile, keyFile) = authority.Issue("broker");
        authority.Issue("station");
        int port = Mosquitto.FreePort();
        bool isSecure = scheme != "ws";
        string tls = isSecure ? $"cafile {authority.File}\ncertfile {certFile}\nkeyfile {keyFile}\nrequire_certificate true" : "";
        using var broker = new Mosquitto(
            _scratch,
            $"allow_anonymous true\nlistener {port} 127.0.0.1\nsocket_domain ipv4\nprotocol {protocol}\n{tls}"
        );
        await broker.Start();
        string address = $"[mqtt]\nbroker = \"{scheme}://localhost:{port}/mqtt\"\n";
        const string Certificate = "cert_file = \"station.pem\"\nkey_file = \"station.key\"\n";

        using var station = Run("station", address + (isSecure ? $"ca_file = \"ca.pem\"\n{Certificate}" : ""));

        using var user = await Operator.Connect(broker.Port);
        await user.UntilOnline();
        await user.Order("\"command\":\"park\"");
        if (isSecure)
        {
            using var otherAuthority = new TestAuthority(_scratch, "other");
            using var nameless = Run("nameless", address + "ca_file = \"ca.pem\"");
            using var doubter = Run("doubter", $"{address}ca_file = \"other.pem\"\n{Certificate}");
            await Wait.Until(() => new[] { nameless, doubter }.All(IsRefused), "both to be refused");
        }

        static bool IsRefused(ChildProcess program) => program.Error.Contains("cannot be used", StringComparison.Ordinal);
    }

    [Fact]
    public async Task The_page_is_served_over_TLS_and_a_renewed_certificate_is_taken_up()
    {
        using var first = new TestAuthority(_scratch);
        using var second = new TestAuthority(_scratch, "second");
        first.Issue("web");
        using var station = Run("station", RunningStation.OwnBroker + "[web]\nlisten = 0\ncert_file = \"web.pem\"\nkey_file = \"web.key\"");
        string url = $"https://localhost:{await station.Announced(@"^Web page: https://127.0.0.1:(\d+)/")}/health";

        Assert.Contains("\"ok\"", await Get(url, first));
        await Assert.ThrowsAsync<HttpRequestException>(() => Get(url, second));
        await Assert.ThrowsAsync<HttpRequestException>(() => Get(url.Replace("https", "http", StringComparison.Ordinal), first));
        _scratch.Write("web.pem", "half written");
        Assert.Contains("status", await Get(url, first));
        second.Issue("web");
        Assert.Contains("status", await Get(url, second));
    }

    [Theory]
    [InlineData("[web]\ncert_file = \"one.pem\"\nkey_file = \"two.key\"", "web.key_file")]
    [InlineData("[web]\ncert_file = \"one.pem\"", "web.cert_file")]
    [InlineData("[web]\ncert_file = \"none.pem\"\nkey_file = \"one.key\"", "web.cert_file")]
    [InlineData("[mqtt]\nbroker = \"mqtt://localhost\"\ncert_file = \"one.pem\"\nkey_file = \"one.key\"", "mqtt.cert_file")]
    public async Task A_certificate_that_cannot_be_used_is_refused_by_its_key(string config, string key)
    {
        using var authority = new TestAuthority(_scratch);
        authority.Issue("one");
        authority.Issue("two");

        using var program = Run("station", config);

        Assert.Equal(2, await program.ExitStatus());
        Assert.Contains(key, program.Error);
    }

    private static async Task<string> Get(string url, TestAuthority trusted)
    {
        var policy = new X509ChainPolicy { TrustMode = X509ChainTrustMode.CustomRootTrust, RevocationMode = X509RevocationMode.NoCheck };
        policy.CustomTrustStore.Add(trusted.Root);
        using var http = new HttpClient(
            new SocketsHttpHandler
            {
                UseProxy = false,
                SslOptions = new() { CertificateChainPolicy = policy },
            }
        );
        return await http.GetStringAsync(url);
    }

    private ChildProcess Run(string name, string config) =>
        ChildProcess.Positioner([
            "run",
            "--config",
            _scratch.Write($"{name}.toml", $"{RunningStation.StationSection}name = \"{name}\"\n{config}"),
        ]);
}
