using System.Collections.Concurrent;
using System.Globalization;
using System.Text;
using Confluent.Kafka;
using Monitor.Sinks.Events;
using Monitor.Sinks.Kafka;

namespace Monitor.Host.State;

/// <summary>
/// Checkpoints in a compacted topic, where any instance of the group finds them.
/// Keys are <c>group/topic/partition/slot/number</c>, with <c>manifest</c> for the number of a checkpoint's last record.
/// </summary>
internal sealed class KafkaStore(KafkaClients clients, string topicName) : IStateStore
{
    private const string ManifestKey = "manifest";
    private const string CheckpointHeader = "checkpoint";
    private const string FirstOffsetHeader = "first.offset";
    private const string ChunksHeader = "chunks";
    private const int FirstScanLength = 16;
    private const int ChunksInFlight = 16;

    private readonly KafkaTopic topic = new(clients, topicName);
    private readonly IProducer<byte[]?, byte[]?> producer = clients.Producer(new() { ["message.timeout.ms"] = "15000", ["linger.ms"] = "1" });

    // Chunks past a smaller checkpoint's last would outlive compaction unless they were deleted.
    private readonly ConcurrentDictionary<(SourcePartition, int Slot), long> chunksInSlot = [];

    public ISlotWriter BeginWrite(SourcePartition partition, int slot) => new Writer(this, partition, slot);

    public IEnumerable<StoredCheckpoint> ReadNewestFirst(SourcePartition partition, CancellationToken cancellation)
    {
        int statePartition = topic.PartitionFor(partition.Partition);
        HashSet<int> slotsSeen = [];
        bool isNewest = true;
        foreach (var entry in ScanBackwards(partition, statePartition, cancellation))
        {
            if (entry.Manifest is null ? isNewest : slotsSeen.Add(entry.Slot))
            {
                if (entry.Manifest is not null)
                {
                    chunksInSlot[(partition, entry.Slot)] = entry.Headers.Number(ChunksHeader) ?? 0;
                }

                yield return new StoredCheckpoint(entry.Slot, entry.Manifest, Chunks(statePartition, entry, cancellation));
            }

            isNewest = false;
            if (slotsSeen.Count == 2)
            {
                yield break;
            }
        }
    }

    public void Dispose()
    {
        producer.Dispose();
        topic.Dispose();
    }

    private string KeyPrefix(SourcePartition partition) => $"{clients.GroupId}/{partition.Topic}/{partition.Partition}/";

    // From the end, in growing steps: the newest checkpoint is near it, however much the cleaner has yet to remove.
    private IEnumerable<Entry> ScanBackwards(SourcePartition partition, int statePartition, CancellationToken cancellation)
    {
        string prefix = KeyPrefix(partition);
        var log = topic.Watermarks(statePartition);
        for (long end = log.High, length = FirstScanLength; end > log.Low; end -= length, length = Math.Min(2 * length, 1 << 16))
        {
            Stack<Entry> found = [];
            foreach (var record in topic.Read(statePartition, Math.Max(log.Low, end - length), end, cancellation))
            {
                string key = Encoding.UTF8.GetString(record.Message.Key ?? []);
                if (record.Message.Value is { } value && key.StartsWith(prefix, StringComparison.Ordinal) && key[prefix.Length..].Split('/') is [("0" or "1") and var slot, var name])
                {
                    found.Push(new Entry(slot == "1" ? 1 : 0, record.Offset, record.Message.Headers, name == ManifestKey ? value : null));
                }
            }

            while (found.TryPop(out var entry))
            {
                yield return entry;
            }
        }
    }

    private IEnumerable<ArraySegment<byte>> Chunks(int statePartition, Entry manifest, CancellationToken cancellation) => topic
        .Read(statePartition, manifest.Headers.Number(FirstOffsetHeader) ?? manifest.Offset, manifest.Offset, cancellation)
        .Where(record => record.Message.Value is not null && record.Message.Headers.Text(CheckpointHeader) == manifest.Headers.Text(CheckpointHeader))
        .Select(record => new ArraySegment<byte>(record.Message.Value!));

    private sealed record Entry(int Slot, long Offset, Headers Headers, byte[]? Manifest);

    private sealed class Writer(KafkaStore store, SourcePartition partition, int slot) : ISlotWriter
    {
        // Tells this checkpoint's records from those of other partitions, and of a former owner that still writes.
        private readonly string checkpoint = Guid.NewGuid().ToString("N");
        private readonly Queue<Task<DeliveryResult<byte[]?, byte[]?>>> inFlight = [];
        private long? firstOffset;
        private int chunks;

        public void Append(ArraySegment<byte> chunk)
        {
            AwaitAllBut(ChunksInFlight);

            // The client copies the bytes before it returns, so a full buffer needs no copy here.
            Send((chunks++).ToString(CultureInfo.InvariantCulture), chunk.Count == chunk.Array!.Length ? chunk.Array : chunk.ToArray(), []);
        }

        public void Commit(byte[] manifest)
        {
            AwaitAllBut(0);
            for (long stale = chunks; stale < store.chunksInSlot.GetValueOrDefault((partition, slot)); stale++)
            {
                Send(stale.ToString(CultureInfo.InvariantCulture), null, []);
            }

            Send(ManifestKey, manifest, new Headers().With(FirstOffsetHeader, firstOffset ?? 0).With(ChunksHeader, chunks));
            AwaitAllBut(0);
            store.chunksInSlot[(partition, slot)] = chunks;
        }

        public void Dispose()
        {
        }

        private void Send(string name, byte[]? value, Headers headers) => inFlight.Enqueue(store.producer.ProduceAsync(
            new TopicPartition(store.topic.Name, store.topic.PartitionFor(partition.Partition)),
            new() { Key = Encoding.UTF8.GetBytes($"{store.KeyPrefix(partition)}{slot}/{name}"), Value = value, Headers = headers.With(CheckpointHeader, checkpoint) }));

        private void AwaitAllBut(int most)
        {
            try
            {
                while (inFlight.Count > most)
                {
                    long offset = inFlight.Dequeue().GetAwaiter().GetResult().Offset;
                    firstOffset ??= Math.Max(0, offset);
                }
            }
            catch (KafkaException error)
            {
                throw error.Error.IsFatal ? error : store.topic.Unreachable(error.Error);
            }
        }
    }
}
