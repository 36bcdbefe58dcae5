using System.Text.RegularExpressions;

namespace Monitor.Host.Kafka;

/// <summary>The latest failure to talk to a broker, in words that lead to its cause.</summary>
internal sealed partial class ConnectionFailure(KafkaOptions kafka)
{
    private volatile string text = "no answer";

    public string Text => text;

    public void Note(string report)
    {
        string reason = Decoration().Replace(report, "");
        bool isAdvertised = LearntBroker().Match(reason) is { Success: true } broker && !kafka.BootstrapServers.Contains(broker.Groups[1].Value, StringComparison.OrdinalIgnoreCase);
        text = report.Contains("APIVERSION_QUERY", StringComparison.Ordinal) && reason.Contains("Disconnected", StringComparison.Ordinal)
            ? $"{reason.Split(": ")[0]} hangs up at the first request, as a TLS port does on plain text: check security.protocol"
            : isAdvertised ? $"{reason}; the cluster gave this address, from its advertised.listeners" : reason;
    }

    [GeneratedRegex(@"^\[thrd:.*?\]: | \(after \d.*$")]
    private static partial Regex Decoration();

    [GeneratedRegex(@"^(?:\w+://)?(\S+:\d+)/\d+: ")]
    private static partial Regex LearntBroker();
}
