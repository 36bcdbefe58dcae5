using System.Diagnostics;
using Confluent.Kafka;
using Monitor.Sinks.Events;
using Monitor.Sinks.Kafka;

namespace Monitor.Host.State;

/// <summary>One owner's hold on a partition's place in the state topic.</summary>
internal sealed class Tenure(KafkaTopic topic, SourcePartition partition, string keyPrefix, RenewableProducer producer)
{
    private readonly long claimedAt = Stopwatch.GetTimestamp();

    public KafkaTopic Topic => topic;

    public TimeSpan Age => Stopwatch.GetElapsedTime(claimedAt);

    public SourcePartition Partition => partition;

    public string KeyPrefix => keyPrefix;

    public RenewableProducer Producer => producer;

    /// <summary>Above that of every checkpoint it has read. The clock also puts it above an owner that has yet to save its first.</summary>
    public long Generation { get; private set; } = DateTimeOffset.UtcNow.ToUnixTimeMilliseconds();

    /// <summary>By slot. Chunks past a smaller checkpoint's last would outlive compaction unless they were deleted.</summary>
    public long[] Chunks { get; } = new long[2];

    /// <summary>Of the checkpoint that it has last committed.</summary>
    public ChunkPlaces? Latest { get; set; }

    public TopicPartition Place => new(topic.Name, topic.PartitionFor(partition.Partition));

    public void Follow(int slot, Headers manifest)
    {
        Chunks[slot] = manifest.Number(StateRecord.ChunksHeader) ?? 0;
        Generation = Math.Max(Generation, (manifest.Number(StateRecord.GenerationHeader) ?? 0) + 1);
    }

    public void Open() => Try(producer.Open);

    public void Try(Action step)
    {
        try
        {
            step();
        }
        catch (KafkaException error)
        {
            throw topic.Unreachable(error.Error);
        }
    }
}
