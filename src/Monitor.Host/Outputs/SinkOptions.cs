using Monitor.Host.Configuration;
using Monitor.Host.Kafka;
using Monitor.Sinks.Alertmanager;
using Monitor.Sinks.Webhook;

namespace Monitor.Host.Outputs;

/// <summary>The <c>sinks</c> section. Without one, events go to stdout.</summary>
internal sealed record SinkOptions
{
    private const int DefaultOutbox = 10_000;

    public bool Stdout { get; init; }

    public string? FilePath { get; init; }

    public string? KafkaTopic { get; init; }

    public AlertmanagerOptions? Alertmanager { get; init; }

    public WebhookOptions? Webhook { get; init; }

    /// <summary>How many events of one partition may wait for one sink.</summary>
    public int OutboxLimit { get; init; } = DefaultOutbox;

    public static SinkOptions Read(Setting? setting) => setting?.Section() is not { } sinks ? new SinkOptions { Stdout = true } : new SinkOptions
    {
        Stdout = sinks["stdout"]?.Flag() ?? false,
        FilePath = sinks["file"]?.Section().Required("path").Text(),
        KafkaTopic = sinks["kafka"] is { } kafka ? TopicName.Read(kafka.Section().Required("topic")) : null,
        Alertmanager = sinks["alertmanager"] is { } alertmanager ? AlertmanagerSettings.Read(alertmanager.Section()) : null,
        Webhook = sinks["webhook"] is { } webhook ? WebhookSettings.Read(webhook.Section()) : null,
        OutboxLimit = sinks["outbox_limit"]?.Whole(1, 1_000_000) ?? DefaultOutbox,
    };
}
