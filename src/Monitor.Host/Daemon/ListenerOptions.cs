using System.Globalization;
using System.Net;
using System.Net.NetworkInformation;
using Monitor.Host.Configuration;

namespace Monitor.Host.Daemon;

/// <summary>The <c>http</c> section.</summary>
/// <param name="Listen">Port 0 is any free one.</param>
/// <param name="Token">Protects the page and the API.</param>
/// <param name="ExternalUrl">Where people reach the page, for the links in alerts.</param>
internal sealed record ListenerOptions(IPEndPoint Listen, string? Token, Uri? ExternalUrl)
{
    public const int DefaultPort = 9797;

    /// <summary>Where the group's other instances reach this one, if that is not where it listens.</summary>
    public Uri? PeerUrl { get; init; }

    private bool ListensEverywhere => Listen.Address.Equals(IPAddress.Any) || Listen.Address.Equals(IPAddress.IPv6Any);

    public static ListenerOptions Read(Section http) => new(
        http["listen"] is { } listen ? ReadAddress(listen) : new IPEndPoint(IPAddress.Loopback, DefaultPort),
        http["token"] is { } token ? ReadToken(token) : null,
        http["external_url"]?.Url())
    {
        PeerUrl = http["peer_url"] is { } peer ? ReadPeerUrl(peer) : null,
    };

    /// <summary>The page's address, once the port is known.</summary>
    public Uri PageAt(int port) => ExternalUrl ?? new UriBuilder(Uri.UriSchemeHttp, ListensEverywhere ? Dns.GetHostName() : Listen.Address.ToString(), port).Uri;

    /// <summary>The address that this instance announces to the others, once the port is known.</summary>
    public Uri PeerAt(int port) => PeerUrl ?? new UriBuilder(Uri.UriSchemeHttp, ListensEverywhere ? OwnHost() : Listen.Address.ToString(), port).Uri;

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

    private static Uri ReadPeerUrl(Setting peer) =>
        peer.Url() is { UserInfo: "" } url ? url : throw peer.Error("give an address without credentials. Instances use http.token.");

    // A container's name seldom resolves for its neighbours, so the address of the interface with a gateway is the better guess.
    private string OwnHost()
    {
        var addresses = NetworkInterface.GetAllNetworkInterfaces().Where(card => card.OperationalStatus == OperationalStatus.Up)
            .Select(card => card.GetIPProperties()).OrderByDescending(card => card.GatewayAddresses.Count > 0)
            .SelectMany(card => card.UnicastAddresses).Select(unicast => unicast.Address);
        return addresses.FirstOrDefault(address => address.AddressFamily == Listen.AddressFamily && !IPAddress.IsLoopback(address) && !address.IsIPv6LinkLocal)?.ToString()
            ?? Dns.GetHostName();
    }

    // A secret read from a file often ends in a line break.
    private static string ReadToken(Setting token) => token.Text().Trim() is { Length: > 0 } text ? text : throw token.Error("the value is blank.");
}
