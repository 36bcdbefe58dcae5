using Monitor.Host.Files;
using Monitor.Host.Files.Layout;
using Monitor.Host.Files.Text;

namespace Monitor.Bench;

/// <summary>One series in memory.</summary>
internal sealed record Recording(double[] Values, DateTime?[] Times)
{
    /// <summary>Zeros, a second apart.</summary>
    public static Recording Blank(DateTime start, int length) => new(new double[length], [.. Enumerable.Range(0, length).Select(second => (DateTime?)start.AddSeconds(second))]);

    /// <summary>The series of a file, read as <c>replay</c> reads it without flags.</summary>
    public static Recording[] Read(string path)
    {
        using var file = new SeriesFile(InputFile.Open(path), new ReadOptions());
        var readings = file.Read().SelectMany(batch => batch).Where(reading => double.IsFinite(reading.Value)).ToLookup(reading => reading.Series);
        return [.. readings.Select(series => new Recording([.. series.Select(reading => reading.Value)], [.. series.Select(reading => reading.Time)]))];
    }
}
