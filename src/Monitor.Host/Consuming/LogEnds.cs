using Confluent.Kafka;
using Confluent.Kafka.Admin;
using Monitor.Sinks.Kafka;

namespace Monitor.Host.Consuming;

/// <summary>Asks where a partition that is not being fetched begins and ends. It never blocks the consumer's thread.</summary>
internal sealed class LogEnds(IAdminClient admin, TopicPartition partition, TimeProvider time)
{
    private static readonly TimeSpan AskEvery = TimeSpan.FromSeconds(5);

    private Task<WatermarkOffsets?>? question;
    private long askedAt;

    /// <summary>An answer that has come since the last call, or null.</summary>
    public WatermarkOffsets? Poll()
    {
        if (question is null && time.GetElapsedTime(askedAt) >= AskEvery)
        {
            (question, askedAt) = (AskAsync(), time.GetTimestamp());
        }

        if (question is not { IsCompleted: true } answered)
        {
            return null;
        }

        question = null;
        return answered.GetAwaiter().GetResult();
    }

    private async Task<WatermarkOffsets?> AskAsync()
    {
        try
        {
            var options = new ListOffsetsOptions { IsolationLevel = IsolationLevel.ReadCommitted, RequestTimeout = KafkaClients.Patience };
            var ends = await Task.WhenAll(
                new[] { OffsetSpec.Earliest(), OffsetSpec.Latest() }.Select(end => admin.ListOffsetsAsync([new() { TopicPartition = partition, OffsetSpec = end }], options)));
            return new WatermarkOffsets(ends[0].ResultInfos[0].TopicPartitionOffsetError.Offset, ends[1].ResultInfos[0].TopicPartitionOffsetError.Offset);
        }
        catch (KafkaException)
        {
            return null;
        }
    }
}
