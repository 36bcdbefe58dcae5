using Confluent.Kafka;
using Monitor.Sinks.Kafka;

namespace Monitor.Host.Kafka;

/// <summary>
/// Finds records that have taken the offsets of lost ones. A broker that comes back from a crash before it was missed keeps its leader epoch,
/// so only the timestamps show them: a record that is later than all that were read has not been read.
/// </summary>
internal static class RefilledTail
{
    private const int FirstStep = 16;
    private const int LongestStep = 1 << 16;

    /// <summary>The first of the unread records that lie in a row before an offset, or null if there is none or the broker cannot tell.</summary>
    /// <param name="client">Asks the one question that nearly always settles it.</param>
    /// <param name="clients">Makes the client that reads the records otherwise.</param>
    /// <param name="partition">The partition.</param>
    /// <param name="before">The offset up to which it was read.</param>
    /// <param name="latestTimestampMs">The latest timestamp of all that were read.</param>
    /// <param name="cancellation">Stops a long reading.</param>
    public static long? Find(IConsumer<Ignore, Ignore> client, KafkaClients clients, TopicPartition partition, long before, long latestTimestampMs, CancellationToken cancellation)
    {
        try
        {
            var later = new TopicPartitionTimestamp(partition, new Timestamp(latestTimestampMs + 1, TimestampType.CreateTime));
            long first = client.OffsetsForTimes([later], KafkaClients.Patience).Single().Offset;
            if (first < 0 || first >= before)
            {
                return null;
            }

            // That may be a transaction's marker, or a record from before the start, so the records themselves decide.
            using var topic = new KafkaTopic(clients, partition.Topic);
            long? unreadFrom = null;
            for (long end = before, step = FirstStep; end > first; end -= step, step = Math.Min(2 * step, LongestStep))
            {
                var stamps = topic.Read(partition.Partition, Math.Max(first, end - step), end, cancellation).Select(record => (record.Offset, record.Message.Timestamp));
                foreach (var (offset, timestamp) in stamps.Reverse())
                {
                    if (timestamp.UnixTimestampMs <= latestTimestampMs)
                    {
                        return unreadFrom;
                    }

                    unreadFrom = offset;
                }
            }

            return unreadFrom;
        }
        catch (Exception error) when (error is IOException or KafkaException { Error.IsFatal: false })
        {
            // Not every service that speaks the protocol looks records up by time, and that must not keep a partition from being read.
            return null;
        }
    }
}
