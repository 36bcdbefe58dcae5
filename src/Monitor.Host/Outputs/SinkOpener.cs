using Microsoft.Extensions.Logging;
using Monitor.Sinks;
using Monitor.Sinks.Alertmanager;
using Monitor.Sinks.Events;
using Monitor.Sinks.Files;
using Monitor.Sinks.Kafka;
using Monitor.Sinks.Webhook;

namespace Monitor.Host.Outputs;

/// <summary>Opens the sinks that a configuration asks for.</summary>
internal sealed class SinkOpener(IEventSink stdout, KafkaClients clients, TimeProvider time, ILogger log)
{
    /// <summary>Checkpoints find a sink's outbox by these names.</summary>
    /// <param name="sinks">The <c>sinks</c> section.</param>
    /// <param name="labels">What the configuration adds to an event's alert.</param>
    /// <param name="page">The address of the overview, for links.</param>
    public IEnumerable<(string Name, IEventSink Sink)> Open(SinkOptions sinks, Func<AlertEvent, AlertLabels> labels, Uri page)
    {
        (string Name, IEventSink? Sink)[] all =
        [
            ("stdout", sinks.Stdout ? stdout : null),
            ("file", sinks.FilePath is { } path ? new FileSink(path) : null),
            ("kafka", sinks.KafkaTopic is { } topic ? new KafkaSink(clients, topic) : null),
            ("alertmanager", sinks.Alertmanager is { } peers ? new AlertmanagerSink(peers, labels, page, time, log) : null),
            ("webhook", sinks.Webhook is { } webhook ? new WebhookSink(webhook, time) : null),
        ];
        return all.Where(entry => entry.Sink is not null).Select(entry => (entry.Name, entry.Sink!));
    }
}
