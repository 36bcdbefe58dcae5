namespace Monitor.Host.Files.Readings;

/// <summary>One finite value of a file.</summary>
/// <param name="Series">Its series' place in the <see cref="SeriesCatalog"/>.</param>
/// <param name="Value">The value.</param>
/// <param name="Ticks">Its time in UTC; zero where it has none.</param>
/// <param name="Line">Its line, from 1.</param>
internal readonly record struct FileReading(int Series, double Value, long Ticks, long Line)
{
    public DateTime? Time => Ticks == 0 ? null : new DateTime(Ticks, DateTimeKind.Utc);
}

internal interface IReadingSource : IDisposable
{
    /// <summary>Enough that handing a batch to another thread costs little, and few enough to stay in the processor's cache.</summary>
    const int BatchLength = 4096;

    /// <summary>Adds about one batch of readings to an empty list. False when these, which may be none, are the last.</summary>
    bool Fill(List<FileReading> batch);
}
