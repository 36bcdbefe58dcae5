using System.Diagnostics;
using Confluent.Kafka;
using Confluent.Kafka.Admin;

namespace Monitor.Sinks.Kafka;

/// <summary>One of sigmawatch's own topics, read directly. Calls throw <see cref="IOException"/> while it cannot be reached.</summary>
internal sealed class KafkaTopic(KafkaClients clients, string name) : IDisposable
{
    private static readonly TimeSpan CountAgainAfter = TimeSpan.FromSeconds(10);

    private readonly IConsumer<byte[]?, byte[]?> consumer = clients.Reader();
    private volatile Tuple<int, long>? counted;

    public string Name => name;

    /// <summary>The partition that serves an input partition.</summary>
    public int PartitionFor(int input) => input % PartitionCount();

    /// <summary>Asked again now and then, and after any failure: the topic may have been created anew.</summary>
    public int PartitionCount()
    {
        if (counted is var (count, countedAt) && Stopwatch.GetElapsedTime(countedAt) < CountAgainAfter)
        {
            return count;
        }

        using var admin = new DependentAdminClientBuilder(consumer.Handle).Build();
        var topic = Ask(() => admin.GetMetadata(name, KafkaClients.Patience)).Topics.Single();
        counted = topic.Error.IsError || topic.Partitions.Count == 0 ? throw Unreachable(topic.Error) : new(topic.Partitions.Count, Stopwatch.GetTimestamp());
        return topic.Partitions.Count;
    }

    /// <summary>The end lies past any open transaction, behind which there may be committed records.</summary>
    public WatermarkOffsets Watermarks(int partition, TimeSpan? patience = null)
    {
        var place = new TopicPartition(name, partition);
        var log = Ask(() => consumer.QueryWatermarkOffsets(place, patience ?? KafkaClients.Patience));
        if (!clients.UsesTransactions)
        {
            return log;
        }

        using var admin = new DependentAdminClientBuilder(consumer.Handle).Build();
        var options = new ListOffsetsOptions { IsolationLevel = IsolationLevel.ReadUncommitted, RequestTimeout = KafkaClients.Patience };
        var end = Ask(() => admin.ListOffsetsAsync([new() { TopicPartition = place, OffsetSpec = OffsetSpec.Latest() }], options).GetAwaiter().GetResult());
        return new WatermarkOffsets(log.Low, end.ResultInfos[0].TopicPartitionOffsetError.Offset);
    }

    /// <summary>The records from one offset up to, and not including, another. One reading at a time.</summary>
    public IEnumerable<ConsumeResult<byte[]?, byte[]?>> Read(int partition, long from, long to, CancellationToken cancellation)
    {
        if (from >= to)
        {
            yield break;
        }

        consumer.Assign(new TopicPartitionOffset(name, partition, from));
        try
        {
            for (long next = from; next < to;)
            {
                cancellation.ThrowIfCancellationRequested();
                var record = Ask(() => consumer.Consume(KafkaClients.Patience)) ?? throw Unreachable(ErrorCode.Local_TimedOut);

                // The end that the client sees comes early while a transaction is open.
                next = record.IsPartitionEOF ? record.Offset : record.Offset + 1;
                if (!record.IsPartitionEOF && record.Offset < to)
                {
                    yield return record;
                }
            }
        }
        finally
        {
            consumer.Unassign();
        }
    }

    public IOException Unreachable(Error error)
    {
        counted = null;
        return new IOException(error.Explain(name));
    }

    public void Dispose() => consumer.Dispose();

    private T Ask<T>(Func<T> question)
    {
        try
        {
            return question();
        }
        catch (KafkaException error)
        {
            throw Unreachable(error.Error);
        }
    }
}
