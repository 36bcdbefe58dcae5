using System.Globalization;
using CsCheck;
using Monitor.Host.Configuration;
using Monitor.Tests;

namespace Monitor.Host.Tests.Files;

/// <summary>Known tables, written in random combinations of the ways in which exports differ.</summary>
public class DialectTests
{
    private static readonly DateTime Start = new(2023, 11, 2, 0, 0, 0, DateTimeKind.Utc);

    [Fact]
    public void A_table_is_read_rightly_or_with_a_warning_or_refused()
    {
        const int Cases = 600;
        int right = 0;
        Gen.Int.Uniform.Select(seed => Export(new Random(seed))).ForAll(
            Cases,
            export =>
            {
                FileRead? read = null;
                Assert.True(Record.Exception(() => read = FileRead.Of(export.Text)) is null or UsageException);
                bool isRight = read is not null && read.Readings.Select(reading => (reading.Time, reading.Value)).SequenceEqual(export.Readings);
                Assert.True(isRight || read is null || read.Findings.Warnings.Count > 0, read?.Text);
                right += isRight ? 1 : 0;
            },
            export => export.Text);

        Assert.InRange(right, 0.9 * Cases, Cases);
    }

    private static (string Text, List<(DateTime?, double)> Readings) Export(Random random)
    {
        T Any<T>(params T[] choices) => choices[random.Next(choices.Length)];

        var (point, group) = Any((".", ""), (".", ""), (".", ","), (",", ""), (",", "."), (",", " "), (".", "'"));
        var style = new NumberFormatInfo { NumberDecimalSeparator = point, NumberGroupSeparator = group };
        string separator = Any(",", ";", "\t", "|", ", "), digits = Any("N0", "N1", "N2", "N3", "N6");
        string? dates = Any(null, "yyyy-MM-dd HH:mm:ss", "dd.MM.yyyy HH:mm", "M/d/yyyy h:mm tt", "dd/MM/yy HH:mm", "MMM d, yyyy HH:mm", "yyyyMMddHHmm", "dd-MM-yyyy_HH:mm");
        var (step, columns, scale, quotesAll) = (Any(60, 420, 1440), Any(1, 1, 2, 4), Any(5, 900, 2e6), Any(false, false, true));
        string Line(IEnumerable<string> cells) => string.Join(separator, cells.Select(cell => quotesAll || cell.Contains(separator[0]) ? $"\"{cell}\"" : cell));

        List<(DateTime?, double)> readings = [];
        List<string> lines = [];
        for (int row = Any(15, 60, 300); row > 0; row--)
        {
            var time = Start.AddMinutes(step * lines.Count);
            string[] cells = [.. Enumerable.Range(0, columns).Select(_ => random.Next(40) == 0 ? Any("", "NA", "#N/A") : (scale * (random.NextDouble() * 2 - 0.3)).ToString(digits, style))];
            readings.AddRange(cells.Where(cell => cell.Any(char.IsDigit)).Select(cell => (dates is null ? null : (DateTime?)time, double.Parse(cell, style))));
            lines.Add(Line([.. dates is null ? [] : time.ToString(dates, CultureInfo.InvariantCulture).Split('_'), .. cells]));
        }

        string[] names = [.. dates is null ? [] : dates.Contains('_') ? ["Date", "Time"] : new[] { Any("Timestamp", "Datum", "date") }, .. Enumerable.Range(1, columns).Select(column => $"{Any("Flow ", "T", "p, bar ")}{column}")];
        string[] titles = Any<string[]>([], [], ["Plant report"], ["Report 7, printed 2024-02-01", ""], ["# unit: 3; site: north"]);
        string[] header = Any(true, true, true, false) ? [Line(names)] : [];
        return (string.Join(Any("\n", "\r\n"), [.. titles, .. header, .. dates is not null && Any(true, false) ? Enumerable.Reverse(lines) : lines]), readings);
    }
}
