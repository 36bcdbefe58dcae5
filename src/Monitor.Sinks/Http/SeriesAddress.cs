using Monitor.Sinks.Events;

namespace Monitor.Sinks.Http;

/// <summary>Where a series is found on the page. A name may hold any character, so it goes in the query.</summary>
internal static class SeriesAddress
{
    public static string Query(string monitor, string series) => $"?monitor={Uri.EscapeDataString(monitor)}&series={Uri.EscapeDataString(series)}";

    /// <summary>The series' page, relative to the overview.</summary>
    public static string Page(string monitor, string series) => "series" + Query(monitor, series);

    /// <summary>The page of an event's series or upset.</summary>
    public static string Page(AlertEvent alert) => alert.Upset is null ? Page(alert.Monitor, alert.Series) : Upset(alert.Incident);

    /// <summary>An upset's page, relative to the overview.</summary>
    public static string Upset(string incident) => $"upset?incident={incident}";

    /// <summary>A path below an address, whether or not that ends in a slash.</summary>
    public static string Below(Uri root, string path) =>
        $"{root.GetComponents(UriComponents.SchemeAndServer | UriComponents.Path, UriFormat.UriEscaped).TrimEnd('/')}/{path}";
}
