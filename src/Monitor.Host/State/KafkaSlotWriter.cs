using System.Globalization;
using System.Text;
using Confluent.Kafka;
using Monitor.Sinks;
using Monitor.Sinks.Kafka;

namespace Monitor.Host.State;

/// <summary>Writes one checkpoint to the state topic.</summary>
internal sealed class KafkaSlotWriter : ISlotWriter
{
    private const int ChunksInFlight = 16;

    // Only for a producer that was closed meanwhile: any other answers within its own time-out.
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(20);

    private readonly Tenure tenure;
    private readonly int slot;
    private readonly Lease lease;
    private readonly TopicPartition place;
    private readonly string checkpoint = Guid.NewGuid().ToString("N");
    private readonly Queue<Task<Receipt>> inFlight = [];
    private long? firstOffset;
    private int chunks;
    private bool isCommitted;

    public KafkaSlotWriter(Tenure tenure, int slot, Lease lease)
    {
        (this.tenure, this.slot, this.lease) = (tenure, slot, lease);
        place = new TopicPartition(tenure.Topic.Name, tenure.Topic.PartitionFor(tenure.Partition.Partition));
        lease.ThrowIfLapsed();
        tenure.Open();
        tenure.Try(tenure.Producer.Begin);
    }

    public void Append(ArraySegment<byte> chunk)
    {
        AwaitAllBut(ChunksInFlight);

        // The client copies the bytes before it returns, so a full buffer needs no copy here.
        Send((chunks++).ToString(CultureInfo.InvariantCulture), chunk.Count == chunk.Array!.Length ? chunk.Array : chunk.ToArray(), []);
    }

    public void Commit(byte[] manifest)
    {
        AwaitAllBut(0);
        for (long stale = chunks; stale < tenure.Chunks[slot]; stale++)
        {
            Send(stale.ToString(CultureInfo.InvariantCulture), null, []);
        }

        Send(StateRecord.ManifestKey, manifest, new Headers().With(StateRecord.FirstOffsetHeader, firstOffset ?? 0).With(StateRecord.ChunksHeader, chunks));
        AwaitAllBut(0);
        tenure.Try(tenure.Producer.Commit);
        (tenure.Chunks[slot], isCommitted) = (chunks, true);
    }

    public void Dispose()
    {
        if (!isCommitted && tenure.Producer.IsTransactional)
        {
            tenure.Producer.Discard();
        }
    }

    private void Send(string name, byte[]? value, Headers headers)
    {
        headers.With(StateRecord.CheckpointHeader, checkpoint).With(StateRecord.GenerationHeader, tenure.Generation);
        lease.ThrowIfLapsed();
        inFlight.Enqueue(tenure.Producer.SendAsync(place, new() { Key = Encoding.UTF8.GetBytes($"{tenure.KeyPrefix}{slot}/{name}"), Value = value, Headers = headers }));
    }

    private void AwaitAllBut(int most)
    {
        while (inFlight.Count > most)
        {
            var sending = inFlight.Dequeue();
            var receipt = sending.Wait(LongestWait) ? sending.Result : new Receipt(ErrorCode.Local_MsgTimedOut);
            firstOffset = receipt.Error.IsError ? throw tenure.Topic.Unreachable(receipt.Error) : firstOffset ?? Math.Max(0, receipt.Offset);
        }
    }
}
