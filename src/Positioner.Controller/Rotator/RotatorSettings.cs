using System.Net;
using Positioner.Controller.Configuration;
using Positioner.Pointing.Text;

namespace Positioner.Controller.Rotator;

internal enum RotatorProtocol
{
    Rotctld,
    Gs232A,
    Gs232B,
    EasyComm,
}

/// <summary>One protocol's server, on TCP, a serial port or both.</summary>
/// <param name="Name">Its section in the configuration.</param>
/// <param name="Allow">The networks that may connect. Empty only on loopback, where all may.</param>
/// <param name="Smooth">Join a stream of positions into continuous motion.</param>
internal sealed record RotatorSettings(
    string Name,
    RotatorProtocol Protocol,
    IPEndPoint? Listen,
    IReadOnlyList<IPNetwork> Allow,
    string? Device,
    int Baud,
    bool Smooth
)
{
    private const int MostAllowed = 64;

    public static IReadOnlyList<RotatorSettings> ReadAll(Section root) =>
        [
            .. new[]
            {
                Read(root, "rotctld", 4533, _ => RotatorProtocol.Rotctld),
                Read(root, "gs232", 4534, section =>
                    section.Choice("variant", "b", "a") == "a" ? RotatorProtocol.Gs232A : RotatorProtocol.Gs232B
                ),
                Read(root, "easycomm", 4535, _ => RotatorProtocol.EasyComm),
            }.OfType<RotatorSettings>(),
        ];

    public bool Admits(IPAddress address) => Allow.Count == 0 || Allow.Any(network => network.Contains(address));

    public Dialect NewDialect(RotatorDesk desk) =>
        Protocol switch
        {
            RotatorProtocol.Rotctld => new RotctldDialect(desk),
            RotatorProtocol.EasyComm => new EasyCommDialect(desk),
            _ => new Gs232Dialect(desk, Protocol == RotatorProtocol.Gs232B),
        };

    private static RotatorSettings? Read(Section root, string name, int usualPort, Func<Section, RotatorProtocol> readProtocol)
    {
        var section = root.Table(name);
        var protocol = readProtocol(section);
        string? device = section.OptionalPath("device");
        var listen = section.OptionalEndpoint("listen") ?? (device is null ? new(IPAddress.Loopback, usualPort) : null);
        IPNetwork[] allow = [.. section.Texts("allow", MostAllowed).Select(text => Network(section, text.Trim()))];
        section.Require(
            "listen",
            listen?.IsLoopback() != false || allow.Length > 0,
            $"is open to the network, and this protocol has no password. List the addresses that may move the mount in {name}.allow, like [\"192.168.1.20\"], or listen on 127.0.0.1."
        );
        var settings = new RotatorSettings(
            name,
            protocol,
            listen,
            allow,
            device,
            section.Integer("baud", 300, 921_600, 9600),
            section.Flag("smooth", true)
        );
        return section.IsPresent ? settings : null;
    }

    private static IPNetwork Network(Section section, string text)
    {
        // The parser would take "192.168.1" for 192.168.0.1.
        bool isV6 = text.Contains(':', StringComparison.Ordinal);
        bool isValid =
            IPNetwork.TryParse(text.Contains('/', StringComparison.Ordinal) ? text : $"{text}/{(isV6 ? 128 : 32)}", out var network)
            && (isV6 || text.AsSpan().Count('.') == 3);
        section.Require(
            "allow",
            isValid,
            $"holds '{UserText.Excerpt(text)}'. Give addresses or networks, like \"192.168.1.20\" or \"192.168.1.0/24\"."
        );
        return network;
    }
}
