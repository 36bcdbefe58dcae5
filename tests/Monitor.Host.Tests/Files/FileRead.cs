using System.Globalization;
using System.Text;
using Monitor.Host.Configuration;
using Monitor.Host.Files;
using Monitor.Host.Files.Layout;
using Monitor.Host.Files.Readings;
using Monitor.Host.Files.Text;

namespace Monitor.Host.Tests.Files;

/// <summary>All that reading some bytes as a file gives.</summary>
internal sealed record FileRead(List<FileReading> Readings, Findings Findings)
{
    public List<double> Values => Readings.ConvertAll(reading => reading.Value);

    public List<string> Skipped => [.. Findings.Skipped.Describe()];

    /// <summary>Such as: flow=1.5@2024-01-13 09:30, flow=2.5@2024-01-14.</summary>
    public string Text => string.Join(", ", Readings.Select(reading => string.Create(
        CultureInfo.InvariantCulture,
        $"{Findings.Series[reading.Series].Name}={reading.Value}{reading.Time?.ToString("'@'yyyy-MM-dd HH:mm:ss.FFF", CultureInfo.InvariantCulture).Replace(" 00:00:00", "", StringComparison.Ordinal)}")));

    public static FileRead Of(string text, ReadOptions? options = null) => Of(Encoding.UTF8.GetBytes(text), options);

    public static FileRead Of(byte[] bytes, ReadOptions? options = null) => Of(new MemoryStream(bytes), options);

    public static FileRead Of(Stream stream, ReadOptions? options = null)
    {
        using var file = new SeriesFile(new InputFile("file", stream), options ?? new ReadOptions());
        return new FileRead([.. file.Read().SelectMany(batch => batch)], file.Findings);
    }

    public static string Refusal(string text, ReadOptions? options = null) => Assert.Throws<UsageException>(() => Of(text, options)).Message;

    public static string Lines(int count, Func<int, FormattableString> line) => string.Concat(Enumerable.Range(0, count).Select(i => FormattableString.Invariant(line(i)) + "\n"));
}
