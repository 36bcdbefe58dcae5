using System.Runtime.CompilerServices;
using System.Threading.Channels;

namespace Monitor.Host.Partitions;

/// <summary>Batches that are analysed as one, so that each series of a large partition gets several values at a time.</summary>
internal sealed class BatchRun : IDisposable
{
    private readonly List<RecordBatch> batches = [];
    private int batch;
    private int record;

    public int Count { get; private set; }

    /// <inheritdoc cref="RecordBatch.EndOfLog"/>
    public long? EndOfLog { get; private set; }

    /// <summary>The first record that has not been read; null after the last.</summary>
    public (RecordBatch Batch, int Index)? Current
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => batch < batches.Count ? (batches[batch], record) : null;
    }

    /// <summary>Takes what is waiting, up to the end of the log. It never waits for more, so a quiet feed is not delayed.</summary>
    public static BatchRun Take(ChannelReader<RecordBatch> queue, int enoughRecords, int mostBatches)
    {
        var run = new BatchRun();
        while (run.Count <= enoughRecords && run.batches.Count < mostBatches && run.EndOfLog is null && queue.TryRead(out var next))
        {
            (run.Count, run.EndOfLog) = (run.Count + next.Count, next.EndOfLog);
            if (next.Count > 0)
            {
                run.batches.Add(next);
            }
            else
            {
                next.Dispose();
            }
        }

        return run;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Advance() => (batch, record) = record + 1 < batches[batch].Count ? (batch, record + 1) : (batch + 1, 0);

    public void Dispose() => batches.ForEach(taken => taken.Dispose());
}
