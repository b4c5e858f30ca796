using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Positioner.Controller.Configuration;
using Positioner.Controller.Files;
using Positioner.Pointing;

namespace Positioner.Controller.Serving;

/// <summary>A certificate, with any that vouch for it after it, and its private key, in PEM. They may share one file.</summary>
internal sealed record CertificateFiles(string CertFile, string KeyFile)
{
    private const int MostBytes = 1 << 20;

    /// <summary>Reads <c>cert_file</c> and <c>key_file</c>. Null where neither is set.</summary>
    public static CertificateFiles? Read(Section section)
    {
        string? certFile = section.OptionalPath("cert_file");
        string? keyFile = section.OptionalPath("key_file");
        section.Require("key_file", keyFile is null || certFile is not null, "is set, but cert_file is not. Name the certificate too.");
        if (certFile is null)
        {
            return null;
        }

        var files = new CertificateFiles(certFile, keyFile ?? certFile);
        bool isValid =
            section.Require("cert_file", HoldsCertificates(certFile), "must name a readable PEM file of certificates.")
            && section.Require(
                keyFile is null ? "cert_file" : "key_file",
                Succeeds(() => files.Load().Dispose()),
                "does not give the certificate's private key. Name that, in PEM and with no password, in key_file."
            );
        return isValid ? files : null;
    }

    public static bool HoldsCertificates(string path) => Succeeds(() => Certificates(path));

    public static X509Certificate2Collection Certificates(string path)
    {
        X509Certificate2Collection certificates = [];
        certificates.ImportFromPem(TextFile.Read(path, MostBytes));
        return certificates.Count > 0 ? certificates : throw new CryptographicException($"{path} holds no certificate.");
    }

    /// <summary>The first certificate, with its key. The files are read afresh, so a renewed one is taken up.</summary>
    public X509Certificate2 Load() => X509Certificate2.CreateFromPem(TextFile.Read(CertFile, MostBytes), TextFile.Read(KeyFile, MostBytes));

    /// <summary>The certificates that vouch for the first.</summary>
    public X509Certificate2Collection Intermediates() => [.. Certificates(CertFile).Skip(1)];

    private static bool Succeeds(Action read)
    {
        try
        {
            read();
            return true;
        }
        catch (Exception error)
            when (error is BadInputException or IOException or UnauthorizedAccessException or CryptographicException or ArgumentException)
        {
            return false;
        }
    }
}
