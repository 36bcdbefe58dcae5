using System.Text.Json.Nodes;

namespace Monitor.EndToEnd.Tests.Harness;

internal static class EventLines
{
    /// <summary>The events that open and close incidents, as <c>pump firing variance</c> or <c>pump resolved variance returned</c>.</summary>
    public static string[] InShort(this IEnumerable<string> lines) =>
    [
        .. lines.Select(line => JsonNode.Parse(line)!).Where(alert => (string?)alert["status"] is "firing" or "resolved")
            .Select(alert => $"{alert["series"]} {alert["status"]} {alert["kind"]} {alert["reason"]}".TrimEnd()),
    ];
}
