using System.Globalization;
using System.Net;
using Monitor.Host.Configuration;

namespace Monitor.Host.Daemon;

/// <summary>The <c>http</c> section.</summary>
/// <param name="Listen">Port 0 is any free one.</param>
/// <param name="Token">Protects the page and the API.</param>
/// <param name="ExternalUrl">Where people reach the page, for the links in alerts.</param>
internal sealed record ListenerOptions(IPEndPoint Listen, string? Token, Uri? ExternalUrl)
{
    public const int DefaultPort = 9797;

    public static ListenerOptions Read(Section http) => new(
        http["listen"] is { } listen ? ReadAddress(listen) : new IPEndPoint(IPAddress.Loopback, DefaultPort),
        http["token"] is { } token ? ReadToken(token) : null,
        http["external_url"]?.Url());

    /// <summary>The page's address, once the port is known.</summary>
    public Uri PageAt(int port) => ExternalUrl ?? new UriBuilder(
        Uri.UriSchemeHttp, Listen.Address.Equals(IPAddress.Any) || Listen.Address.Equals(IPAddress.IPv6Any) ? Dns.GetHostName() : Listen.Address.ToString(), port).Uri;

    // A record would print the token.
    public override string ToString() => Listen.ToString();

    public static IPEndPoint ReadAddress(Setting listen, int usualPort = DefaultPort)
    {
        string text = listen.Text();
        int colon = text.LastIndexOf(':');
        var address = text[..Math.Max(0, colon)] switch
        {
            "" => IPAddress.Any,
            "localhost" => IPAddress.Loopback,
            var host => IPAddress.TryParse(host, out var parsed) ? parsed : null,
        };
        return colon >= 0 && address is not null && ushort.TryParse(text.AsSpan(colon + 1), NumberStyles.None, CultureInfo.InvariantCulture, out ushort port)
            ? new IPEndPoint(address, port)
            : throw listen.Error($"expected an IP address and a port, such as 127.0.0.1:{usualPort}, or 0.0.0.0:{usualPort} for every interface.");
    }

    // A secret read from a file often ends in a line break.
    private static string ReadToken(Setting token) => token.Text().Trim() is { Length: > 0 } text ? text : throw token.Error("the value is blank.");
}
