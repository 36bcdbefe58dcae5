namespace Monitor.Host.Page.Tuning;

/// <summary>When the pages came, in bounded memory: counts in equal bins, which double in width when there are too many.</summary>
internal sealed class PageCounts
{
    private const int MostBins = 16_384;

    private Dictionary<long, long> counts = [];
    private int widthLog2;

    /// <summary>The middle of each bin that has any, in ticks or values.</summary>
    public IEnumerable<(long At, long Count)> Bins => counts.Select(bin => ((bin.Key << widthLog2) + (1L << widthLog2 >> 1), bin.Value));

    public void Add(long at)
    {
        counts[at >> widthLog2] = counts.GetValueOrDefault(at >> widthLog2) + 1;
        while (counts.Count > MostBins)
        {
            counts = counts.AggregateBy(bin => bin.Key >> 1, 0L, (sum, bin) => sum + bin.Value).ToDictionary();
            widthLog2++;
        }
    }
}
