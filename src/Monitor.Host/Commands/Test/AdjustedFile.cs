using System.Globalization;
using Monitor.Host.Configuration;
using Monitor.Sinks.Events;

namespace Monitor.Host.Commands.Test;

/// <summary>The series with their changes of variance taken out, as CSV that the commands can read again.</summary>
internal static class AdjustedFile
{
    public static void Write(string path, IReadOnlyList<TestedSeries> all)
    {
        bool hasTimes = all.Any(tested => tested.Series.TimeAt(0) is not null);
        using var file = Create(path);
        file.WriteLine(hasTimes ? "series,time,value" : "series,value");
        foreach (var (series, _, result) in all)
        {
            double[] values = series.Values.ToArray();
            foreach (var adjustment in result.Adjustments)
            {
                adjustment.ApplyTo(values);
            }

            string name = Cell(series.Name);
            for (int i = 0; i < values.Length; i++)
            {
                string time = series.TimeAt(i) is { } known ? Spelling.Time(known) : "";
                file.WriteLine(string.Create(CultureInfo.InvariantCulture, $"{name},{time}{(hasTimes ? "," : "")}{values[i]}"));
            }
        }
    }

    private static StreamWriter Create(string path)
    {
        try
        {
            return new StreamWriter(path) { NewLine = "\n" };
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new UsageException($"{path}: the adjusted series cannot be written. {error.Message}");
        }
    }

    /// <summary>The apostrophe keeps a spreadsheet from running a name as a formula.</summary>
    private static string Cell(string name)
    {
        string text = name is ['=' or '+' or '-' or '@' or '\t' or '\r', ..] ? "'" + name : name;
        return text.AsSpan().ContainsAny(",\"\r\n") ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }
}
