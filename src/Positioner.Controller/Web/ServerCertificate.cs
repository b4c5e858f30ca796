using System.Net.Security;
using System.Security.Cryptography;
using Positioner.Controller.Serving;
using Positioner.Pointing;

namespace Positioner.Controller.Web;

/// <summary>The web server's certificate. It is read again when its file changes, so a renewal needs no restart.</summary>
internal sealed class ServerCertificate(CertificateFiles files, Action<string> warn)
{
    private readonly Lock _lock = new();
    private (DateTime Cert, DateTime Key) _written = Written(files);
    private SslStreamCertificateContext _context = Load(files);

    public SslServerAuthenticationOptions Options()
    {
        lock (_lock)
        {
            if (Written(files) is var written && written != _written)
            {
                _written = written;
                Renew();
            }

            return new() { ServerCertificateContext = _context };
        }
    }

    private static (DateTime, DateTime) Written(CertificateFiles files) => (Written(files.CertFile), Written(files.KeyFile));

    // Certbot renews by moving a link.
    private static DateTime Written(string path) =>
        File.Exists(path) ? (File.ResolveLinkTarget(path, returnFinalTarget: true) ?? new FileInfo(path)).LastWriteTimeUtc : default;

    private static SslStreamCertificateContext Load(CertificateFiles files) =>
        SslStreamCertificateContext.Create(files.Load(), files.Intermediates(), offline: true);

    private void Renew()
    {
        try
        {
            _context = Load(files);
        }
        catch (Exception error) when (error is BadInputException or IOException or CryptographicException or ArgumentException)
        {
            warn($"{files.CertFile} has changed, but cannot be used with its key. The certificate read before stays in use.");
        }
    }
}
