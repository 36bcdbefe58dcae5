using System.Globalization;
using Confluent.Kafka;
using Microsoft.Extensions.Logging;

namespace Monitor.Sinks.Kafka;

/// <summary>Makes the clients of one cluster, with the user's properties between our defaults and what correctness demands.</summary>
internal sealed partial class KafkaClients(string bootstrapServers, string groupId, IReadOnlyDictionary<string, string> properties, ILogger log)
{
    public const string AutoCreation = "allow.auto.create.topics";

    /// <summary>How long a question to the cluster may take.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    public string BootstrapServers => bootstrapServers;

    public string GroupId => groupId;

    /// <summary>Events and checkpoints are written only while it is held.</summary>
    public Lease Lease { get; init; } = new(Patience, TimeProvider.System);

    public bool UsesTransactions { get; init; }

    public Dictionary<string, string> Configure(Dictionary<string, string> defaults, Dictionary<string, string> demands)
    {
        Dictionary<string, string> config = new(defaults)
        {
            ["client.id"] = "sigmawatch",
            ["reconnect.backoff.max.ms"] = "2000",

            // Azure's load balancers drop a connection without a word once it has been idle for 240 s, and the next event would wait for a time-out.
            ["connections.max.idle.ms"] = "180000",
        };
        foreach (var (key, value) in properties.Concat(demands))
        {
            // Under two names, a setting would get whichever value the client happens to apply last.
            config[key == "queue.buffering.max.ms" ? "linger.ms" : key] = value;
        }

        config["bootstrap.servers"] = bootstrapServers;
        return config;
    }

    /// <summary>An idempotent producer, so that its own retries neither repeat nor reorder. It creates no topic, which would get the broker's defaults.</summary>
    public IProducer<byte[]?, byte[]?> Producer(Dictionary<string, string> defaults, Dictionary<string, string>? demands = null, Action<Error>? failed = null)
    {
        demands = new(demands ?? []) { ["enable.idempotence"] = "true" };
        demands.TryAdd(AutoCreation, "false");
        return new ProducerBuilder<byte[]?, byte[]?>(Configure(defaults, demands))
            .SetLogHandler((_, message) => Log(message))
            .SetErrorHandler((_, error) =>
            {
                LogClient(log, LogLevel.Debug, error.Reason);
                failed?.Invoke(error);
            })
            .Build();
    }

    /// <summary>A consumer that is told what to read and never joins the group.</summary>
    /// <param name="fetchWaitMs">Short for one that must learn of the log's end, and long for one that waits there.</param>
    public IConsumer<byte[]?, byte[]?> Reader(int fetchWaitMs = 10)
    {
        var config = Configure(new() { ["queued.max.messages.kbytes"] = "16384" }, new()
        {
            ["group.id"] = groupId,
            ["enable.auto.commit"] = "false",
            ["enable.partition.eof"] = "true",
            ["auto.offset.reset"] = "earliest",
            ["isolation.level"] = "read_committed",
            [AutoCreation] = "false",
            ["fetch.wait.max.ms"] = fetchWaitMs.ToString(CultureInfo.InvariantCulture),
            ["fetch.queue.backoff.ms"] = "10",
        });
        return new ConsumerBuilder<byte[]?, byte[]?>(config)
            .SetLogHandler((_, message) => Log(message))
            .SetErrorHandler((_, error) => LogClient(log, LogLevel.Debug, error.Reason))
            .Build();
    }

    /// <summary>librdkafka reports each failed attempt; the daemon says it once, in its own words.</summary>
    public void Log(LogMessage message) => LogClient(log, properties.ContainsKey("debug") ? LogLevel.Information : LogLevel.Debug, message.Message);

    [LoggerMessage("librdkafka: {Message}")]
    private static partial void LogClient(ILogger logger, LogLevel level, string message);
}
