using System.Net.Security;
using System.Security.Cryptography.X509Certificates;
using MQTTnet;
using MQTTnet.Formatter;
using Positioner.Controller.Serving;

namespace Positioner.Controller.Mqtt;

/// <summary>How to reach a broker and log in to it.</summary>
internal sealed record BrokerAddress(string Host, int Port, bool Tls = false)
{
    public const int PlainPort = 1883;
    public const string Cure =
        "Write it like \"mqtt://127.0.0.1:1883\", with mqtts:// for TLS, or like \"wss://broker.example/mqtt\" for WebSockets.";
    private const int TlsPort = 8883;
    private const string ServerAuthentication = "1.3.6.1.5.5.7.3.1";

    /// <summary>Set where the broker is reached over WebSockets: the path, with any query.</summary>
    public string? WebSocketPath { get; init; }

    /// <summary>For a broker that knows its clients by their certificates.</summary>
    public CertificateFiles? ClientCertificate { get; init; }

    public string? Username { get; init; }

    public string? Password { get; init; }

    /// <summary>The authorities to trust in place of the system's.</summary>
    public string? CaFile { get; init; }

    public static BrokerAddress? TryParse(string text)
    {
        text = text.Trim();
        if (
            !Uri.TryCreate(text.Contains("://", StringComparison.Ordinal) ? text : $"mqtt://{text}", UriKind.Absolute, out var url)
            || url.Scheme is not ("mqtt" or "mqtts" or "tcp" or "ssl" or "ws" or "wss")
            || url.IdnHost.Length == 0
            || url.Port == 0
        )
        {
            return null;
        }

        bool tls = url.Scheme is "mqtts" or "ssl" or "wss";
        string[] login = [.. url.UserInfo.Split(':', 2, StringSplitOptions.RemoveEmptyEntries).Select(Uri.UnescapeDataString)];
        return new(
            url.IdnHost,
            url.Port > 0 ? url.Port
                : tls ? TlsPort
                : PlainPort,
            tls
        )
        {
            WebSocketPath = url.Scheme is "ws" or "wss" ? url.PathAndQuery : null,
            Username = login.ElementAtOrDefault(0),
            Password = login.ElementAtOrDefault(1),
        };
    }

    /// <summary>Options for a clean session, so that commands queued while away are never delivered.</summary>
    public MqttClientOptionsBuilder ClientOptions(MqttProtocolVersion version = MqttProtocolVersion.V311)
    {
        var options = new MqttClientOptionsBuilder()
            .WithProtocolVersion(version)
            .WithClientId($"positioner-{Guid.NewGuid():N}"[..23])
            .WithCleanSession()
            .WithKeepAlivePeriod(TimeSpan.FromSeconds(10))
            .WithTimeout(TimeSpan.FromSeconds(15));
        if (WebSocketPath is null)
        {
            options.WithTcpServer(Host, Port);
        }
        else
        {
            options.WithWebSocketServer(socket => socket.WithUri($"{this}{WebSocketPath}"));
        }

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
                    tls.WithCertificateValidationHandler(IsTrusted);
                }

                if (ClientCertificate is { } files)
                {
                    tls.WithClientCertificates([files.Load(), .. files.Intermediates()]);
                }
            });
    }

    /// <summary>The address, with no password, and no path since that may hold one.</summary>
    public override string ToString()
    {
        string scheme = (WebSocketPath is null ? "mqtt" : "ws") + (Tls ? "s" : "");
        return $"{scheme}://{(Host.Contains(':', StringComparison.Ordinal) ? $"[{Host}]" : Host)}:{Port}";
    }

    // MQTTnet's own trust chain does not reach its WebSocket channel.
    private bool IsTrusted(MqttClientCertificateValidationEventArgs offered)
    {
        if (
            offered.Certificate is not X509Certificate2 certificate
            || (offered.SslPolicyErrors & ~SslPolicyErrors.RemoteCertificateChainErrors) != 0
        )
        {
            return false;
        }

        using var chain = new X509Chain();
        var policy = chain.ChainPolicy;
        policy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        policy.RevocationMode = X509RevocationMode.NoCheck;
        policy.ApplicationPolicy.Add(new(ServerAuthentication));
        policy.CustomTrustStore.AddRange(CertificateFiles.Certificates(CaFile!));
        policy.ExtraStore.AddRange(offered.Chain?.ChainPolicy.ExtraStore ?? []);
        return chain.Build(certificate);
    }
}
