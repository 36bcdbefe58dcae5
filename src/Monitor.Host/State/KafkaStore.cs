using System.Collections.Concurrent;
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
    public const int WriteTimeoutMs = 15_000;

    private const int FirstScanLength = 16;

    // For another partition's restore. After that the whole state is written.
    private static readonly TimeSpan WaitForReader = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan LongestProbe = TimeSpan.FromSeconds(20);
    private static readonly byte[] ProbeKey = [.. "probe"u8];

    private readonly KafkaTopic topic = new(clients, topicName);
    private readonly PartitionProducers producers = new(clients, topicName, new() { ["message.timeout.ms"] = $"{WriteTimeoutMs}", ["linger.ms"] = "1" });
    private readonly RenewableProducer probes = new(clients, [], new() { ["message.timeout.ms"] = "5000", ["linger.ms"] = "1" });
    private readonly ConcurrentDictionary<SourcePartition, Tenure> tenures = [];
    private readonly SemaphoreSlim oneReading = new(1);

    public void Claim(SourcePartition partition)
    {
        Release(partition);
        TenureOf(partition).Open();
    }

    public void Release(SourcePartition partition)
    {
        tenures.TryRemove(partition, out _);
        producers.Release(partition);
    }

    // Only a write shows a leader that answers but lacks its followers. It is a tombstone, which compaction removes and no reader minds.
    public Task<string?> ProbeAsync(SourcePartition partition) => Task.Run(async () =>
    {
        try
        {
            var place = new TopicPartition(topicName, topic.PartitionFor(partition.Partition));
            probes.Open();
            var receipt = await probes.SendAsync(place, new() { Key = ProbeKey }).WaitAsync(LongestProbe);
            return receipt.Error.IsError ? topic.Unreachable(receipt.Error).Message : null;
        }
        catch (Exception error) when (error is IOException or KafkaException or TimeoutException or ObjectDisposedException)
        {
            return error.Message;
        }
    });

    public ISlotWriter BeginWrite(SourcePartition partition, int slot) => new KafkaSlotWriter(TenureOf(partition), slot, clients.Lease, keptChunks: 0);

    public ISlotWriter? BeginIncrement(SourcePartition partition, int slot, int chunks) =>
        TenureOf(partition) is { Latest: { } latest } tenure && IsIntact(tenure, latest) ? new KafkaSlotWriter(tenure, slot, clients.Lease, chunks) : null;

    public IEnumerable<StoredCheckpoint> ReadNewestFirst(SourcePartition partition, CancellationToken cancellation)
    {
        oneReading.Wait(cancellation);
        try
        {
            int statePartition = topic.PartitionFor(partition.Partition);
            HashSet<int> slotsSeen = [];
            bool isNewest = true;
            foreach (var entry in ByGeneration(ScanBackwards(partition, statePartition, cancellation)))
            {
                if (entry.Manifest is null ? isNewest : slotsSeen.Add(entry.Slot))
                {
                    if (entry.Manifest is not null && tenures.TryGetValue(partition, out var tenure))
                    {
                        tenure.Follow(entry.Slot, entry.Headers);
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
        finally
        {
            oneReading.Release();
        }
    }

    public void Dispose()
    {
        producers.Dispose();
        probes.Dispose();
        topic.Dispose();
        oneReading.Dispose();
    }

    // The lease lets a former owner add one checkpoint at most, so the manifest before the last tells whether the last is stale.
    private static IEnumerable<Entry> ByGeneration(IEnumerable<Entry> backwards)
    {
        using var entries = backwards.GetEnumerator();
        List<Entry> latest = [];
        while (latest.Count(entry => entry.Manifest is not null) < 2 && entries.MoveNext())
        {
            if (latest.Count == 0 || entries.Current.Manifest is not null)
            {
                latest.Add(entries.Current);
            }
        }

        // A version that wrote no generations is taken in the log's order.
        foreach (var entry in latest.Where(entry => !latest.Any(other => other.Manifest is not null && other.Offset < entry.Offset && other.Generation > entry.Generation)))
        {
            yield return entry;
        }

        while (entries.MoveNext())
        {
            yield return entries.Current;
        }
    }

    // The log may have lost its start or its tail since, and compaction would put a former owner's late chunk in the place of this one's.
    private bool IsIntact(Tenure tenure, ChunkPlaces latest)
    {
        var log = topic.Watermarks(tenure.Place.Partition);
        if (latest.Place != tenure.Place || !latest.LieWithin(log) || !oneReading.Wait(WaitForReader))
        {
            return false;
        }

        try
        {
            var (from, to) = latest.IsContested ? (latest.Pieces[^1].From, log.High.Value) : (latest.ManifestAt, latest.ManifestAt + 1);
            List<(long Offset, string? Checkpoint)> found =
            [
                .. topic.Read(latest.Place.Partition, from, to, CancellationToken.None)
                    .Where(record => Encoding.UTF8.GetString(record.Message.Key ?? []).StartsWith(tenure.KeyPrefix, StringComparison.Ordinal))
                    .Select(record => (record.Offset.Value, record.Message.Headers.Text(StateRecord.CheckpointHeader))),
            ];
            return found.Exists(record => record.Offset == latest.ManifestAt) && found.TrueForAll(record => record.Checkpoint == latest.Checkpoint);
        }
        catch (IOException)
        {
            // As behind a dead instance's open transaction. Writing does not wait for that.
            return false;
        }
        finally
        {
            oneReading.Release();
        }
    }

    private Tenure TenureOf(SourcePartition partition) => tenures.GetOrAdd(partition, _ => new Tenure(topic, partition, KeyPrefix(partition), producers.For(partition)));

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
                    found.Push(new Entry(slot == "1" ? 1 : 0, record.Offset, record.Message.Headers, name == StateRecord.ManifestKey ? value : null));
                }
            }

            while (found.TryPop(out var entry))
            {
                yield return entry;
            }
        }
    }

    private IEnumerable<ArraySegment<byte>> Chunks(int statePartition, Entry manifest, CancellationToken cancellation) => ChunkPlaces
        .PiecesOf(manifest.Headers, manifest.Offset)
        .SelectMany(piece => topic.Read(statePartition, piece.From, piece.To, cancellation))
        .Where(record => record.Message.Value is not null && record.Message.Headers.Text(StateRecord.CheckpointHeader) == manifest.Headers.Text(StateRecord.CheckpointHeader))
        .Select(record => new ArraySegment<byte>(record.Message.Value!));

    private sealed record Entry(int Slot, long Offset, Headers Headers, byte[]? Manifest)
    {
        public long? Generation => Headers.Number(StateRecord.GenerationHeader);
    }
}
