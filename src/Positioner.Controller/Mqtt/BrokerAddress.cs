using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using MQTTnet;
using MQTTnet.Formatter;

namespace Positioner.Controller.Mqtt;

/// <summary>How to reach a broker and log in to it.</summary>
internal sealed record BrokerAddress(string Host, int Port, bool Tls = false)
{
    public const int PlainPort = 1883;
    public const string Cure = "Write it like \"mqtt://127.0.0.1:1883\", or with mqtts:// for TLS.";
    private const int TlsPort = 8883;

    public string? Username { get; init; }

    public string? Password { get; init; }

    /// <summary>The authorities to trust in place of the system's.</summary>
    public string? CaFile { get; init; }

    public static BrokerAddress? TryParse(string text)
    {
        text = text.Trim();
        if (
            !Uri.TryCreate(text.Contains("://", StringComparison.Ordinal) ? text : $"mqtt://{text}", UriKind.Absolute, out var url)
            || url.Scheme is not ("mqtt" or "mqtts" or "tcp" or "ssl")
            || url.IdnHost.Length == 0
            || url.Port == 0
        )
        {
            return null;
        }

        bool tls = url.Scheme is "mqtts" or "ssl";
        string[] login = [.. url.UserInfo.Split(':', 2, StringSplitOptions.RemoveEmptyEntries).Select(Uri.UnescapeDataString)];
        return new(
            url.IdnHost,
            url.Port > 0 ? url.Port
                : tls ? TlsPort
                : PlainPort,
            tls
        )
        {
            Username = login.ElementAtOrDefault(0),
            Password = login.ElementAtOrDefault(1),
        };
    }

    public static bool HoldsCertificates(string path)
    {
        try
        {
            return Authorities(path).Count > 0;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or CryptographicException or ArgumentException)
        {
            return false;
        }
    }

    /// <summary>Options for a clean session, so that commands queued while away are never delivered.</summary>
    public MqttClientOptionsBuilder ClientOptions(MqttProtocolVersion version = MqttProtocolVersion.V311)
    {
        var options = new MqttClientOptionsBuilder()
            .WithTcpServer(Host, Port)
            .WithProtocolVersion(version)
            .WithClientId($"positioner-{Guid.NewGuid():N}"[..23])
            .WithCleanSession()
            .WithKeepAlivePeriod(TimeSpan.FromSeconds(10))
            .WithTimeout(TimeSpan.FromSeconds(15));
        if (Username is not null || Password is not null)
        {
            options.WithCredentials(Username ?? "positioner", Password);
        }

        return !Tls
            ? options
            : options.WithTlsOptions(tls =>
            {
                // A private authority publishes no revocation list, and a field station may not reach a public one.
                tls.UseTls().WithTargetHost(Host).WithRevocationMode(X509RevocationMode.NoCheck);
                if (CaFile is not null)
                {
                    tls.WithTrustChain(Authorities(CaFile));
                }
            });
    }

    /// <summary>The address, with no password.</summary>
    public override string ToString() =>
        $"{(Tls ? "mqtts" : "mqtt")}://{(Host.Contains(':', StringComparison.Ordinal) ? $"[{Host}]" : Host)}:{Port}";

    private static X509Certificate2Collection Authorities(string path)
    {
        X509Certificate2Collection certificates = [];
        certificates.ImportFromPemFile(path);
        return certificates;
    }
}
