using System.Collections.Concurrent;
using Monitor.Sinks.Events;

namespace Monitor.Host.State;

/// <summary><c>store: none</c>. It only carries a partition's state across a reload or a rebalance, and gives it up once it is in use.</summary>
internal sealed class MemoryStore : IStateStore
{
    private readonly ConcurrentDictionary<SourcePartition, StoredCheckpoint> parked = [];

    public ISlotWriter BeginWrite(SourcePartition partition, int slot) => new Writer((manifest, chunks) => parked[partition] = new(slot, manifest, chunks));

    public IEnumerable<StoredCheckpoint> ReadNewestFirst(SourcePartition partition, CancellationToken cancellation) =>
        parked.TryGetValue(partition, out var checkpoint) ? [checkpoint] : [];

    public void Loaded(SourcePartition partition) => parked.TryRemove(partition, out _);

    public void Dispose() => parked.Clear();

    private sealed class Writer(Action<byte[], List<ArraySegment<byte>>> commit) : ISlotWriter
    {
        private readonly List<ArraySegment<byte>> chunks = [];

        public void Append(ArraySegment<byte> chunk) => chunks.Add(chunk.ToArray());

        public void Commit(byte[] manifest) => commit(manifest, chunks);

        public void Dispose()
        {
        }
    }
}
