using System.Text;
using Confluent.Kafka;
using Monitor.Host.Kafka;
using Monitor.Sinks.Kafka;

namespace Monitor.Host.Journal;

/// <summary>The journal in the first partition of a topic, which every instance writes to and reads. A record's key is its consumer group.</summary>
internal sealed class KafkaJournal(KafkaClients clients, string topic) : IJournalStore
{
    private const int FetchWaitMs = 250;
    private const int EntriesPerRead = 4096;

    private static readonly TimeSpan WaitForEntries = TimeSpan.FromMilliseconds(200);
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(2);

    private readonly TopicPartition place = new(topic, 0);
    private readonly byte[] key = Encoding.UTF8.GetBytes(clients.GroupId);
    private readonly IConsumer<byte[]?, byte[]?> reader = clients.Reader(FetchWaitMs);
    private readonly RenewableProducer producer = new(clients, new() { ["compression.type"] = "lz4" }, new() { ["message.timeout.ms"] = "5000", ["linger.ms"] = "1" });
    private volatile string? refusal;
    private long? next;
    private long? end;
    private bool isAssigned;

    public string Place => $"the topic {topic}";

    public async Task AppendAsync(IReadOnlyList<JournalEntry> entries, CancellationToken cancellation)
    {
        // The producer would wait out its time-out for a missing topic.
        if (refusal is { } cause)
        {
            throw new JournalRefusedException(cause);
        }

        producer.Open();
        var receipts = await Task.WhenAll([.. entries.Select(entry => producer.SendAsync(place, new() { Key = key, Value = entry.ToBytes() }))]).WaitAsync(cancellation);
        if (receipts.Select(receipt => receipt.Error).FirstOrDefault(error => error.IsError) is { } failure)
        {
            throw Fault(failure);
        }
    }

    public JournalBatch Read(CancellationToken cancellation)
    {
        List<JournalEntry> entries = [];
        try
        {
            Assign();
            end ??= reader.QueryWatermarkOffsets(place, Patience).High;
            for (int count = 0; count < EntriesPerRead && reader.Consume(count == 0 ? WaitForEntries : TimeSpan.Zero) is { } record; count++)
            {
                next = record.Offset + (record.IsPartitionEOF ? 0 : 1);
                if (!record.IsPartitionEOF && key.AsSpan().SequenceEqual(record.Message.Key) && JournalEntry.Parse(record.Message.Value) is { } entry)
                {
                    entries.Add(entry);
                }
            }
        }
        catch (KafkaException error)
        {
            reader.Unassign();
            (isAssigned, end) = (false, null);
            if (entries.Count == 0)
            {
                var fault = Fault(error.Error);
                refusal = fault is JournalRefusedException ? fault.Message : refusal;
                throw fault;
            }
        }

        return new JournalBatch(entries, next >= end);
    }

    public void FindEnd() => end = null;

    public void Dispose()
    {
        producer.Dispose();
        reader.Dispose();
    }

    private void Assign()
    {
        if (isAssigned)
        {
            return;
        }

        using var admin = new DependentAdminClientBuilder(reader.Handle).Build();
        if ((TopicFacts.Find(admin, topic) ?? ErrorCode.Local_Transport) is { IsError: true } error)
        {
            throw new KafkaException(error);
        }

        // A topic that was missing meanwhile is a new one.
        next = refusal is null ? next : null;
        refusal = null;
        var log = reader.QueryWatermarkOffsets(place, Patience);
        next = next <= log.High ? next : Math.Max(log.Low, log.High - EventRecord.MostEntries);
        reader.Assign(new TopicPartitionOffset(place, next.Value));
        isAssigned = true;
    }

    private IOException Fault(Error error)
    {
        bool isRefusal = error.Code is ErrorCode.UnknownTopicOrPart or ErrorCode.Local_UnknownTopic or ErrorCode.Local_UnknownPartition
            or ErrorCode.TopicAuthorizationFailed or ErrorCode.ClusterAuthorizationFailed;
        return isRefusal ? new JournalRefusedException(error.Explain(topic)) : new IOException(error.Explain(topic));
    }
}
