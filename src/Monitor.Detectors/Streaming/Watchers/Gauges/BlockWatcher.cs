using Monitor.Detectors.Streaming.Memory;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Watchers;

/// <summary>A watcher that takes a series in blocks of equal length, and leaves out the blocks of a flatline.</summary>
internal abstract class BlockWatcher(SeriesRecord record, Mode mode, int length) : GaugeWatcher(record, mode)
{
    /// <summary>The first block after a flatline must not reach back into it.</summary>
    public override long NextLook => Math.Max(BlockEnd, Mode.ResumedAt + Block.StepLags + length);

    /// <summary>The count of values at which the next block is complete.</summary>
    protected long BlockEnd { get; set; }

    public override void Start(Past past)
    {
        Span<double> values = stackalloc double[Record.Held];
        Record.CopyValues(values);
        var end = past.From + Block.StepLags + length;
        for (; end <= past.To; end += length)
        {
            Add(values[..(int)(end - Record.FirstIndex)], end - 1);
        }

        BlockEnd = Record.Count + end - past.To;
    }

    public override Finding? Look()
    {
        BlockEnd = Record.Count + length;
        return Add(Record.LatestValues, Record.LatestIndex) ? Explain() : null;
    }

    /// <summary>Takes the block that ends the values, at the index, and says whether a gauge has passed its bar.</summary>
    protected abstract bool Add(ReadOnlySpan<double> values, long last);

    /// <summary>Makes a finding of what <see cref="Add"/> has just seen, unless it has an innocent cause.</summary>
    protected abstract Finding? Explain();

    protected override void TransferReadings(StateCodec codec) => BlockEnd = codec.Pass(BlockEnd);
}
