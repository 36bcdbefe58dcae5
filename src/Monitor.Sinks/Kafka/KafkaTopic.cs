using Confluent.Kafka;

namespace Monitor.Sinks.Kafka;

/// <summary>One of sigmawatch's own topics, read directly. Calls throw <see cref="IOException"/> while it cannot be reached.</summary>
internal sealed class KafkaTopic(KafkaClients clients, string name) : IDisposable
{
    private readonly IConsumer<byte[]?, byte[]?> consumer = clients.Reader();
    private volatile int partitions;

    public string Name => name;

    /// <summary>The partition that serves an input partition.</summary>
    public int PartitionFor(int input) => input % PartitionCount();

    /// <summary>Asked once, so that a source keeps its partition for as long as this instance runs.</summary>
    public int PartitionCount()
    {
        if (partitions == 0)
        {
            using var admin = new DependentAdminClientBuilder(consumer.Handle).Build();
            var topic = Ask(() => admin.GetMetadata(name, KafkaClients.Patience)).Topics.Single();
            partitions = topic.Error.IsError || topic.Partitions.Count == 0 ? throw Unreachable(topic.Error) : topic.Partitions.Count;
        }

        return partitions;
    }

    public WatermarkOffsets Watermarks(int partition, TimeSpan? patience = null) =>
        Ask(() => consumer.QueryWatermarkOffsets(new TopicPartition(name, partition), patience ?? KafkaClients.Patience));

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
                if (record.IsPartitionEOF || record.Offset >= to)
                {
                    yield break;
                }

                next = record.Offset + 1;
                yield return record;
            }
        }
        finally
        {
            consumer.Unassign();
        }
    }

    public IOException Unreachable(Error error) => new(error.Code is ErrorCode.UnknownTopicOrPart or ErrorCode.Local_UnknownTopic
        ? $"the topic {name} does not exist"
        : $"the topic {name} cannot be reached ({error.Reason})");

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
