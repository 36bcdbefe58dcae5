namespace Monitor.Host.Page.Plots;

/// <summary>The figures that are plotted beside a series' values.</summary>
internal static class Curves
{
    private const int UsualWindow = 50;
    private const int ShortestWindow = 5;
    private const int WindowsInView = 150;
    private const int MostBlocks = 40;
    private const int FewBlocks = 10;

    // A kurtosis needs about this many values to mean much.
    private const int UsualBlock = 100;

    /// <summary>The values in the moving ratio's window: a whole number of bins.</summary>
    public static long Window(Picture picture)
    {
        long inView = picture.End - picture.From, width = picture.Trace.Width;
        long wanted = Math.Max(Math.Clamp(inView / 10, ShortestWindow, UsualWindow), inView / WindowsInView);
        return (wanted + width - 1) / width * width;
    }

    /// <summary>The variance of the window that ends at each index, over the baseline there. NaN where either is undefined.</summary>
    public static IEnumerable<(long Index, double Ratio)> MovingRatio(Picture picture)
    {
        var trace = picture.Trace;
        int window = (int)(Window(picture) / trace.Width), regime = 0;
        for (int end = Math.Max(window, trace.BinAt(picture.From) + 1); end <= trace.Bins.Count; end++)
        {
            long index = trace.IndexOf(end) - 1;
            while (picture.Regimes[regime].End <= index)
            {
                regime++;
            }

            double ratio = trace.OverBins(end - window, end).Variance / picture.Regimes[regime].Baseline;
            yield return (index, double.IsFinite(ratio) ? ratio : double.NaN);
        }
    }

    /// <summary>The values in view, in blocks of equal length.</summary>
    public static IReadOnlyList<Block> Blocks(Picture picture)
    {
        var trace = picture.Trace;
        int first = trace.BinAt(picture.From), bins = trace.Bins.Count - first;
        long inView = picture.End - picture.From;
        int count = (int)Math.Clamp(Math.Max(inView / UsualBlock, Math.Min(FewBlocks, inView / FewBlocks)), 1, MostBlocks);
        return
        [
            .. Enumerable.Range(0, count)
                .Select(block => (First: first + (block * bins / count), End: first + ((block + 1) * bins / count)))
                .Select(block => new Block(trace.IndexOf(block.First), trace.IndexOf(block.End), trace.Bins[block.First].Time, trace.OverBins(block.First, block.End))),
        ];
    }
}

internal sealed record Block(long Start, long End, DateTime? Time, Moments Moments);
