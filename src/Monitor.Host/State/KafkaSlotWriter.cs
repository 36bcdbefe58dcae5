using System.Globalization;
using System.Text;
using Confluent.Kafka;
using Monitor.Sinks;
using Monitor.Sinks.Kafka;

namespace Monitor.Host.State;

/// <summary>Writes a whole state or an increment to the state topic.</summary>
internal sealed class KafkaSlotWriter : ISlotWriter
{
    private const int ChunksInFlight = 16;

    // Longer than a producer keeps a record. Only one that was closed meanwhile has not answered by then.
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(20);

    private readonly Tenure tenure;
    private readonly int slot;
    private readonly Lease lease;
    private readonly ChunkPlaces earlier;
    private readonly Queue<Task<Receipt>> inFlight = [];
    private (long From, long To)? piece;
    private long latestOffset;
    private int chunks;
    private bool isCommitted;

    public KafkaSlotWriter(Tenure tenure, int slot, Lease lease, int keptChunks)
    {
        (this.tenure, this.slot, this.lease, chunks) = (tenure, slot, lease, keptChunks);
        earlier = keptChunks > 0 ? tenure.Latest! : new ChunkPlaces(tenure.Place, Guid.NewGuid().ToString("N"), []);
        earlier = earlier with { IsContested = tenure.Age < LongestWait && !tenure.Producer.IsTransactional };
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
        var places = piece is { } added ? earlier with { Pieces = [.. earlier.Pieces, added] } : earlier;
        for (long stale = chunks; stale < tenure.Chunks[slot]; stale++)
        {
            Send(stale.ToString(CultureInfo.InvariantCulture), null, []);
        }

        Send(StateRecord.ManifestKey, manifest, new Headers().With(StateRecord.PiecesHeader, places.PiecesText).With(StateRecord.ChunksHeader, chunks));
        AwaitAllBut(0);
        tenure.Try(tenure.Producer.Commit);
        (tenure.Chunks[slot], tenure.Latest, isCommitted) = (chunks, places with { ManifestAt = latestOffset }, true);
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
        headers.With(StateRecord.CheckpointHeader, earlier.Checkpoint).With(StateRecord.GenerationHeader, tenure.Generation);
        lease.ThrowIfLapsed();
        inFlight.Enqueue(tenure.Producer.SendAsync(earlier.Place, new() { Key = Encoding.UTF8.GetBytes($"{tenure.KeyPrefix}{slot}/{name}"), Value = value, Headers = headers }));
    }

    private void AwaitAllBut(int most)
    {
        while (inFlight.Count > most)
        {
            var sending = inFlight.Dequeue();
            var receipt = sending.Wait(LongestWait) ? sending.Result : new Receipt(ErrorCode.Local_MsgTimedOut);
            if (receipt.Error.IsError)
            {
                throw tenure.Topic.Unreachable(receipt.Error);
            }

            // A record that the broker took on a second try may be confirmed without its offset.
            long earliest = earlier.Pieces is [.., var last] ? last.To : 0;
            latestOffset = receipt.Offset;
            piece = (piece?.From ?? Math.Max(earliest, receipt.Offset), receipt.Offset < 0 ? long.MaxValue : receipt.Offset + 1);
        }
    }
}
