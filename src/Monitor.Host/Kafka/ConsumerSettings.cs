using Monitor.Sinks.Kafka;

namespace Monitor.Host.Kafka;

/// <summary>librdkafka's settings for the group member.</summary>
internal static class ConsumerSettings
{
    public static Dictionary<string, string> Of(KafkaOptions kafka, KafkaClients clients)
    {
        Dictionary<string, string> defaults = new()
        {
            // With librdkafka's one second, a full prefetch queue leaves the consumer idle most of the time.
            ["fetch.queue.backoff.ms"] = "10",
            ["fetch.wait.max.ms"] = "10",
            ["topic.metadata.refresh.interval.ms"] = "10000",
        };
        if (kafka.UsesClassicGroup)
        {
            // State moves only with the partitions that must move, and a dead instance leaves its series unwatched only briefly.
            defaults["partition.assignment.strategy"] = "cooperative-sticky";
            defaults["session.timeout.ms"] = "10000";
            defaults["heartbeat.interval.ms"] = "1000";
        }

        return clients.Configure(defaults, new()
        {
            ["group.id"] = kafka.GroupId,
            ["enable.auto.offset.store"] = "false",
            ["enable.partition.eof"] = "true",
            ["auto.offset.reset"] = "earliest",
            ["statistics.interval.ms"] = "1000",
            ["dotnet.consumer.consume.result.fields"] = "timestamp,topic",
        });
    }
}
