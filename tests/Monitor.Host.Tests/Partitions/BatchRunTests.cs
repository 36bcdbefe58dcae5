using System.Threading.Channels;
using Monitor.Host.Partitions;

namespace Monitor.Host.Tests.Partitions;

public class BatchRunTests
{
    [Theory]
    [InlineData(0, 16, 2, null)]
    [InlineData(3, 16, 4, null)]
    [InlineData(100, 2, 4, null)]
    [InlineData(100, 16, 6, 6L)]
    public void It_takes_waiting_batches_until_it_has_enough_or_meets_the_end_of_the_log(int enoughRecords, int mostBatches, int records, long? endOfLog)
    {
        var queue = Channel.CreateUnbounded<RecordBatch>();
        Array.ForEach([Batch(), Batch(0, 1), Batch(2, 3), Batch(4, 5), new RecordBatch { EndOfLog = 6 }, Batch(6, 7)], batch => queue.Writer.TryWrite(batch));
        List<long> offsets = [];

        using var run = BatchRun.Take(queue.Reader, enoughRecords, mostBatches);
        for (; run.Current is var (batch, index); run.Advance())
        {
            offsets.Add(batch.OffsetAt(index));
        }

        Assert.Equal(Enumerable.Range(0, records).Select(offset => (long)offset), offsets);
        Assert.Equal((records, endOfLog), (run.Count, run.EndOfLog));
    }

    private static RecordBatch Batch(params long[] offsets)
    {
        var batch = new RecordBatch();
        Array.ForEach(offsets, offset => batch.Add(offset, -1, [], "1"u8, isTombstone: false));
        return batch;
    }
}
