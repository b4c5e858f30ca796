using System.Net;
using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http;

namespace Positioner.Controller.Web;

/// <summary>Decides whose requests are heard.</summary>
internal sealed class Doorkeeper(WebSettings settings)
{
    private const string Scheme = "Bearer ";
    private readonly byte[]? _token = settings.Token is null ? null : Encoding.UTF8.GetBytes(settings.Token);
    private readonly HashSet<string> _names = new(
        ["localhost", Environment.MachineName, $"{Environment.MachineName}.local", .. settings.Hosts],
        StringComparer.OrdinalIgnoreCase
    );

    /// <summary>Null where the request may go on.</summary>
    /// <param name="isPublic">It asks for something that needs no token, and that another site may link to.</param>
    public Response? Refusal(HttpRequest request, bool isPublic)
    {
        // Another site can point its own name at this machine, and would then count as the page's own origin.
        if (!IsOwnHost(request.Host.Host, request.HttpContext.Connection.LocalIpAddress))
        {
            return Response.Error(
                StatusCodes.Status403Forbidden,
                "The controller does not know itself by that host name. Use its address, or add the name to web.hosts."
            );
        }

        if (isPublic)
        {
            return null;
        }

        if (IsFromAnotherSite(request))
        {
            return Response.Error(StatusCodes.Status403Forbidden, "Requests from other web sites are refused.");
        }

        return HasToken(request)
            ? null
            : Response.Error(
                StatusCodes.Status401Unauthorized,
                "The token is missing or wrong. Send web.token as 'Authorization: Bearer TOKEN'."
            );
    }

    // Behind a forwarded port any address may be ours, but then there is a token.
    private bool IsOwnHost(string host, IPAddress? local) =>
        _names.Contains(host)
        || (IPAddress.TryParse(host, out var address) && (_token is not null || IPAddress.IsLoopback(address) || address.Equals(local)));

    private bool IsFromAnotherSite(HttpRequest request)
    {
        if (request.Headers.Origin.Count == 0)
        {
            return request.Headers["Sec-Fetch-Site"].ToString() is "cross-site" or "same-site";
        }

        // A proxy may put its own Host in place of the name that the browser used.
        return !Uri.TryCreate(request.Headers.Origin.ToString(), UriKind.Absolute, out var origin)
            || !(
                origin.Authority.Equals(request.Host.Value, StringComparison.OrdinalIgnoreCase)
                || (origin.IsDefaultPort && settings.Hosts.Contains(origin.Host, StringComparer.OrdinalIgnoreCase))
            );
    }

    private bool HasToken(HttpRequest request) =>
        _token is null
        || (
            request.Headers.Authorization.ToString() is var given
            && given.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase)
            && CryptographicOperations.FixedTimeEquals(Encoding.UTF8.GetBytes(given[Scheme.Length..].Trim()), _token)
        );
}
