namespace Monitor.Host.Files.Readings;

internal enum RowOrder
{
    NoTimes,
    OldestFirst,
    NewestFirst,
    Unordered,
}

/// <summary>Looks at the first readings to see which way time runs, and then hands all of them on.</summary>
internal sealed class OrderProbe : IReadingSource
{
    private const int EnoughSteps = 1000;
    private const int MostReadings = 1 << 18;

    private readonly IReadingSource source;
    private readonly Queue<List<FileReading>> seen = [];
    private readonly bool more = true;

    public OrderProbe(IReadingSource source)
    {
        this.source = source;
        Dictionary<int, long> latest = [];
        int forward = 0, back = 0;
        while (more && forward + back < EnoughSteps && seen.Count < MostReadings / IReadingSource.BatchLength && (seen.Count == 0 || latest.Count > 0))
        {
            List<FileReading> batch = [];
            more = source.Fill(batch);
            seen.Enqueue(batch);
            foreach (var reading in batch.Where(reading => reading.Ticks != 0))
            {
                long before = latest.GetValueOrDefault(reading.Series, reading.Ticks);
                forward += reading.Ticks > before ? 1 : 0;
                back += reading.Ticks < before ? 1 : 0;
                latest[reading.Series] = reading.Ticks;
            }
        }

        Order = latest.Count == 0 ? RowOrder.NoTimes : 2 * back <= forward ? RowOrder.OldestFirst : 2 * forward < back ? RowOrder.NewestFirst : RowOrder.Unordered;
    }

    public RowOrder Order { get; }

    public bool Fill(List<FileReading> batch)
    {
        if (!seen.TryDequeue(out var first))
        {
            return more && source.Fill(batch);
        }

        batch.AddRange(first);
        return more || seen.Count > 0;
    }

    public void Dispose() => source.Dispose();
}
