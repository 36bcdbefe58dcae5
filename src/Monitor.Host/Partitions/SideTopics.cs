using System.Collections.Concurrent;
using Confluent.Kafka;
using Microsoft.Extensions.Logging;
using Monitor.Host.Decoding;
using Monitor.Sinks;
using Monitor.Sinks.Kafka;
using Monitor.Sinks.Prometheus;

namespace Monitor.Host.Partitions;

/// <summary>Writes to the repartition and dead-letter topics. Its producers exist only once they are needed.</summary>
internal sealed partial class SideTopics(KafkaClients clients, DaemonMetrics metrics, TimeProvider time, ILogger log) : IDisposable
{
    public const string DeadLetterSink = "dead_letter";

    private const int MostInFlight = 50_000;

    // A key and a value of this size fit the megabyte that Kafka allows a record by default.
    private const int LongestLetterPart = 450_000;

    // A gap among relayed readings would be lost for good, so they never time out, and a refusal stops the daemon.
    private readonly Lazy<IProducer<byte[]?, byte[]?>> relay = new(() => clients.Producer([], new()
    {
        ["message.timeout.ms"] = "0",
        ["enable.gapless.guarantee"] = "true",
        ["queue.buffering.max.messages"] = "0",
        ["partitioner"] = "murmur2",
    }));

    private readonly Lazy<IProducer<byte[]?, byte[]?>> deadLetters = new(() =>
        clients.Producer(new() { ["message.timeout.ms"] = "10000", ["queue.buffering.max.kbytes"] = "65536" }));

    private readonly Lazy<SinkMetrics> deadLetterMetrics = new(() => metrics.ForSink(DeadLetterSink));
    private readonly ConcurrentDictionary<string, bool> topicsFound = [];
    private readonly LogThrottle lostLetterLog = new(time, TimeSpan.FromMinutes(1));
    private int inFlight;
    private volatile string? relayFault;

    public bool IsCrowded => Volatile.Read(ref inFlight) >= MostInFlight;

    /// <exception cref="DecoderUnavailableException">The topic is not there yet.</exception>
    public void Require(string topic)
    {
        if (topicsFound.ContainsKey(topic))
        {
            return;
        }

        try
        {
            using var found = new KafkaTopic(clients, topic);
            topicsFound[topic] = found.PartitionCount() > 0;
        }
        catch (IOException error)
        {
            throw new DecoderUnavailableException(error.Message);
        }
    }

    public void Relay(string topic, ReadOnlySpan<byte> series, RelayedReading reading, PendingWrites pending) =>
        Send(relay.Value, topic, new() { Key = series.ToArray(), Value = reading.ToBytes() }, pending, error =>
            relayFault ??= error.IsError ? $"the repartition topic {topic} refused a reading: {error.Reason}" : null);

    public void DeadLetter(string topic, in RawMessage record, bool isTombstone, Headers headers, PendingWrites pending)
    {
        var letter = new Message<byte[]?, byte[]?>
        {
            Key = record.Key.IsEmpty ? null : record.Key[..Math.Min(record.Key.Length, LongestLetterPart)].ToArray(),
            Value = isTombstone ? null : record.Value[..Math.Min(record.Value.Length, LongestLetterPart)].ToArray(),
            Headers = Math.Max(record.Key.Length, record.Value.Length) > LongestLetterPart ? headers.With("truncated", record.Key.Length + record.Value.Length) : headers,
        };
        Send(deadLetters.Value, topic, letter, pending, error =>
        {
            deadLetterMetrics.Value.Delivered(error.IsError ? 0 : 1);
            if (error.IsError)
            {
                deadLetterMetrics.Value.Failed();
                deadLetterMetrics.Value.Dropped(1);
                if (lostLetterLog.Allows(out _))
                {
                    LogLostLetter(log, topic, error.Reason);
                }
            }
        });
    }

    public void ThrowIfBroken()
    {
        if (relayFault is { } fault)
        {
            throw new KafkaException(new Error(ErrorCode.Local_Fatal, fault, isFatal: true));
        }
    }

    public void Dispose()
    {
        foreach (var producer in new[] { relay, deadLetters }.Where(producer => producer.IsValueCreated))
        {
            producer.Value.Dispose();
        }
    }

    [LoggerMessage(LogLevel.Error, "A rejected record could not be written to the dead-letter topic {Topic}: {Reason}. sigmawatch_sink_dropped_total counts them.")]
    private static partial void LogLostLetter(ILogger logger, string topic, string reason);

    private void Send(IProducer<byte[]?, byte[]?> producer, string topic, Message<byte[]?, byte[]?> message, PendingWrites pending, Action<Error> answered)
    {
        void Finish(Error error)
        {
            answered(error);
            pending.Add(-1);
            Interlocked.Decrement(ref inFlight);
        }

        pending.Add(1);
        Interlocked.Increment(ref inFlight);
        try
        {
            producer.Produce(topic, message, report => Finish(report.Error));
        }
        catch (KafkaException refused)
        {
            Finish(refused.Error);
        }
    }
}

/// <summary>One partition's writes to side topics that the broker has not answered. A checkpoint waits for them.</summary>
internal sealed class PendingWrites
{
    private int count;

    public bool IsEmpty => Volatile.Read(ref count) == 0;

    public void Add(int change) => Interlocked.Add(ref count, change);
}
