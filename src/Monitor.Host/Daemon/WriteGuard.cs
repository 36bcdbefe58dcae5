using System.Net;
using Microsoft.AspNetCore.Http;
using Monitor.Host.Page.Site;

namespace Monitor.Host.Daemon;

/// <summary>Who may change anything. A browser sends a stored password with any site's request, and lets any site reach loopback.</summary>
internal static class WriteGuard
{
    /// <summary>The status and the cause; null where the request may go on.</summary>
    public static (int Status, string Cause)? Refusal(HttpRequest request, ListenerOptions http)
    {
        const int Forbidden = StatusCodes.Status403Forbidden;
        if (request.Headers.Origin.Count > 0 && !IsOwnOrigin(request.Headers.Origin.ToString(), request.Host, http.ExternalUrl))
        {
            return (Forbidden, "The request comes from another site. Behind a proxy, set http.external_url to the address in the browser.");
        }

        if (http.Token is { } token)
        {
            return Credentials.Match(request.Headers.Authorization, token)
                ? null
                : (StatusCodes.Status401Unauthorized, "Give the token as a bearer token, or as the password with any user name.");
        }

        return !IPAddress.IsLoopback(http.Listen.Address) ? (Forbidden, "Actions need http.token, since the listener is not on loopback.")
            : !IsOwnName(request.Host.Host, http.ExternalUrl) ? (Forbidden, "Without http.token, actions are taken only under a loopback name or that of http.external_url.")
            : null;
    }

    // The scheme may differ from the request's, behind a proxy that ends TLS.
    private static bool IsOwnOrigin(string origin, HostString host, Uri? external) =>
        Uri.TryCreate(origin, UriKind.Absolute, out var site) && site.Scheme is "http" or "https"
        && ((Uri.TryCreate($"{site.Scheme}://{host.ToUriComponent()}", UriKind.Absolute, out var own) && IsSameSite(site, own))
            || (external is not null && IsSameSite(site, external)));

    private static bool IsSameSite(Uri one, Uri other) => (one.Scheme, one.IdnHost, one.Port) == (other.Scheme, other.IdnHost, other.Port);

    // Any other name may be a stranger's that resolves to loopback.
    private static bool IsOwnName(string name, Uri? external) =>
        name.Equals("localhost", StringComparison.OrdinalIgnoreCase) || (IPAddress.TryParse(name, out var address) && IPAddress.IsLoopback(address))
        || name.Equals(external?.Host, StringComparison.OrdinalIgnoreCase);
}
