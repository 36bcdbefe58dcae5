using System.Collections.Concurrent;
using Confluent.Kafka;
using Microsoft.Extensions.Logging;
using Monitor.Host.Decoding;
using Monitor.Host.Kafka;
using Monitor.Sinks;
using Monitor.Sinks.Kafka;
using Monitor.Sinks.Prometheus;

namespace Monitor.Host.Partitions;

/// <summary>Writes to the repartition and dead-letter topics. Its producers exist only once they are needed.</summary>
internal sealed partial class SideTopics(KafkaClients clients, DaemonMetrics metrics, TimeProvider time, ILogger log) : IDisposable
{
    public const string DeadLetterSink = "dead_letter";

    // A key and a value of this size fit the megabyte that Kafka allows a record by default.
    private const int LongestLetterPart = 450_000;

    // A gap among relayed readings would be lost for good, so they never time out, and none follows one that was refused.
    private readonly SideWriter relay = new(new RenewableProducer(clients, [], new()
    {
        ["message.timeout.ms"] = "0",
        ["enable.gapless.guarantee"] = "true",
        ["queue.buffering.max.messages"] = "0",
        ["partitioner"] = "murmur2",
    }));

    private readonly SideWriter deadLetters = new(new RenewableProducer(clients, ClientSettings.ForDeadLetters(), []));
    private readonly Lazy<SinkMetrics> deadLetterMetrics = new(() => metrics.ForSink(DeadLetterSink));
    private readonly ConcurrentDictionary<string, bool> topicsFound = [];
    private readonly LogThrottle lostLetterLog = new(time, TimeSpan.FromMinutes(1));
    private readonly Lock opening = new();
    private volatile Relaying? relaying;

    public bool IsCrowded => relay.IsCrowded || deadLetters.IsCrowded;

    /// <summary>Why a reading was refused. Until <see cref="RenewRelay"/>, no partition that scatters may be saved.</summary>
    public string? RelayFault => relaying?.Fault;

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

    public void Relay(string topic, ReadOnlySpan<byte> series, RelayedReading reading, PendingWrites pending)
    {
        var attempt = relaying ?? StartRelaying();
        relay.Send(topic, new() { Key = series.ToArray(), Value = reading.ToBytes() }, pending, error =>
        {
            if (error.IsError)
            {
                attempt.Fault ??= $"a reading could not be relayed, since {error.Explain(topic)}";
            }
        });
    }

    /// <summary>Only once every partition that scatters was given up, to be read again from its checkpoint.</summary>
    public void RenewRelay()
    {
        relay.Discard();
        topicsFound.Clear();
        relaying = null;
    }

    public void DeadLetter(string topic, in RawMessage record, bool isTombstone, Headers headers, PendingWrites pending)
    {
        var letter = new Message<byte[]?, byte[]?>
        {
            Key = record.Key.IsEmpty ? null : record.Key[..Math.Min(record.Key.Length, LongestLetterPart)].ToArray(),
            Value = isTombstone ? null : record.Value[..Math.Min(record.Value.Length, LongestLetterPart)].ToArray(),
            Headers = Math.Max(record.Key.Length, record.Value.Length) > LongestLetterPart ? headers.With("truncated", record.Key.Length + record.Value.Length) : headers,
        };
        deadLetters.Open();
        deadLetters.Send(topic, letter, pending, error =>
        {
            deadLetterMetrics.Value.Delivered(error.IsError ? 0 : 1);
            if (error.IsError)
            {
                deadLetterMetrics.Value.Failed();
                deadLetterMetrics.Value.Dropped(1);
                if (lostLetterLog.Allows(out _))
                {
                    LogLostLetter(log, error.Explain(topic));
                }
            }
        });
    }

    public void Dispose()
    {
        relay.Dispose();
        deadLetters.Dispose();
    }

    [LoggerMessage(LogLevel.Error, "A rejected record could not be written as a dead letter: {Reason}. sigmawatch_sink_dropped_total counts them.")]
    private static partial void LogLostLetter(ILogger logger, string reason);

    private Relaying StartRelaying()
    {
        lock (opening)
        {
            if (relaying is null)
            {
                relay.Open();
            }

            return relaying ??= new Relaying();
        }
    }

    private sealed class Relaying
    {
        public string? Fault
        {
            get => Volatile.Read(ref field);
            set => Volatile.Write(ref field, value);
        }
    }
}
