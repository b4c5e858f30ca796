using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Positioner.EndToEnd.Tests;

/// <summary>A private certificate authority, which leaves PEM files in a folder.</summary>
internal sealed class TestAuthority : IDisposable
{
    private readonly Scratch _scratch;

    public TestAuthority(Scratch scratch, string name = "ca")
    {
        _scratch = scratch;
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority());
        Root = request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-2), DateTimeOffset.UtcNow.AddDays(2));
        File = scratch.Write($"{name}.pem", Root.ExportCertificatePem());
    }

    public X509Certificate2 Root { get; }

    public string File { get; }

    /// <summary>Writes NAME.pem and NAME.key, for the host localhost.</summary>
    public (string CertFile, string KeyFile) Issue(string name)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256);
        var hosts = new SubjectAlternativeNameBuilder();
        hosts.AddDnsName("localhost");
        request.CertificateExtensions.Add(hosts.Build());
        using var certificate = request.Create(
            Root,
            DateTimeOffset.UtcNow.AddDays(-1),
            DateTimeOffset.UtcNow.AddDays(1),
            Guid.NewGuid().ToByteArray()
        );
        return (
            _scratch.Write($"{name}.pem", certificate.ExportCertificatePem()),
            _scratch.Write($"{name}.key", key.ExportPkcs8PrivateKeyPem())
        );
    }

    public void Dispose() => Root.Dispose();
}
