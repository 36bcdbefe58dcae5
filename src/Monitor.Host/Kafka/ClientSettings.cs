using Monitor.Sinks.Kafka;

namespace Monitor.Host.Kafka;

/// <summary>librdkafka's settings where the user's properties can clash with them.</summary>
internal static class ClientSettings
{
    public const int SessionMs = 10_000;

    private const int HeartbeatMs = 1000;

    // Under the newer protocol only the broker knows the session's length. It is 45 s by default.
    private static readonly TimeSpan LeaseOfUnknownSession = TimeSpan.FromSeconds(3);

    /// <summary>Half of the least that can be left of a session, since an event may be queued for as long again.</summary>
    public static TimeSpan LeaseLength(KafkaOptions kafka) => kafka.UsesClassicGroup
        ? TimeSpan.FromMilliseconds(Math.Clamp((kafka.Number("session.timeout.ms", SessionMs) - kafka.Number("heartbeat.interval.ms", HeartbeatMs)) / 2, 1000, 30_000))
        : LeaseOfUnknownSession;

    public static Dictionary<string, string> ForDeadLetters() => new() { ["message.timeout.ms"] = "10000", ["queue.buffering.max.kbytes"] = "65536" };

    public static Dictionary<string, string> ForConsumer(KafkaOptions kafka, KafkaClients clients)
    {
        Dictionary<string, string> defaults = new()
        {
            // With librdkafka's one second, a full prefetch queue leaves the consumer idle most of the time.
            ["fetch.queue.backoff.ms"] = "10",

            // About as long as that queue lasts: a busy partition waits behind a fetch for idle ones.
            ["fetch.wait.max.ms"] = "100",
            ["topic.metadata.refresh.interval.ms"] = "10000",
        };
        if (kafka.UsesClassicGroup)
        {
            // State moves only with the partitions that must move, and a dead instance leaves its series unwatched only briefly.
            defaults["partition.assignment.strategy"] = "cooperative-sticky";
            defaults["session.timeout.ms"] = $"{SessionMs}";
            defaults["heartbeat.interval.ms"] = $"{HeartbeatMs}";
        }

        return clients.Configure(defaults, new()
        {
            ["group.id"] = kafka.GroupId,
            ["enable.auto.offset.store"] = "false",
            ["enable.partition.eof"] = "true",
            ["auto.offset.reset"] = "earliest",
            ["statistics.interval.ms"] = "1000",
        });
    }
}
