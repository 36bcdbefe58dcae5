using Monitor.Detectors.Streaming.Memory;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Diagnosis;

/// <summary>Places a change of spread that the long memory has found, by the likelihood of one split of exponential sizes (Hinkley, 1970).</summary>
internal static class ChangeLocator
{
    private const int ValuesBefore = 128;

    /// <summary>The index at which it most likely began, no earlier than <paramref name="earliest"/>.</summary>
    public static long Locate(SeriesRecord record, in Novelty found, long earliest)
    {
        earliest = Math.Max(earliest, record.FirstIndex);
        var lag = found.View switch { View.Volatility => 0, View.Swing => Block.SwingLag, View.SlowSwing => Block.SlowSwingLag, _ => 1 };
        var count = (int)Math.Min(record.Held - lag, (3 * found.Length) + ValuesBefore);
        if (found.View == View.Jump || found.Length > count)
        {
            return Math.Max(earliest, record.Count - found.Length);
        }

        Span<double> sums = stackalloc double[count + 1];
        for (var i = 0; i < count; i++)
        {
            var index = record.Count - count + i;
            var size = Math.Abs(record.ValueAt(index) - (lag > 0 ? record.ValueAt(index - lag) : 0)) / record.ScaleAt(index);
            sums[i + 1] = sums[i] + double.MinNative(size / found.Deviation, 1e6) + 1e-6;
        }

        var (best, bestCost) = (Math.Max(earliest, record.Count - found.Length), double.MaxValue);
        for (var split = (int)Math.Max(Block.Length, earliest - (record.Count - count)); split < count; split++)
        {
            var (before, after) = (sums[split] / split, (sums[count] - sums[split]) / (count - split));
            var cost = (split * Math.Log(before)) + ((count - split) * Math.Log(after));
            (best, bestCost) = after > before == (found.Direction == ChangeDirection.Up) && cost < bestCost ? (record.Count - count + split, cost) : (best, bestCost);
        }

        return best;
    }
}
