using Monitor.Host.Configuration;
using Monitor.Sinks.Alertmanager;

namespace Monitor.Host.Outputs;

/// <summary>Reads <c>sinks.alertmanager</c>.</summary>
internal static class AlertmanagerSettings
{
    public static AlertmanagerOptions Read(Section sink)
    {
        var urls = sink.Required("urls");
        var options = new AlertmanagerOptions([.. urls.List().Select(Peer).Distinct()]);
        return options.Urls.Count == 0 ? throw urls.Error("the list is empty.") : options with
        {
            Hold = sink["hold"]?.Duration(TimeSpan.FromSeconds(1), TimeSpan.FromDays(1)) ?? options.Hold,
            MaxAge = sink["max_age"]?.Duration(TimeSpan.FromSeconds(1), TimeSpan.FromDays(30)) ?? options.MaxAge,
            ExternalUrl = sink["external_url"] is { } external ? Peer(external) : options.Urls[0],
            Http = HttpSettings.Read(sink),
        };
    }

    private static Uri Peer(Setting setting) =>
        HttpSettings.Address(setting) is { Query: "" } url && !url.AbsolutePath.TrimEnd('/').EndsWith("/alerts", StringComparison.Ordinal)
            ? url
            : throw setting.Error("give Alertmanager's own address, such as http://localhost:9093, without a query or the API's path.");
}
