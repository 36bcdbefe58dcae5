using System.Buffers;
using System.Globalization;
using System.Text;
using Monitor.Host.Decoding;
using Monitor.Host.Decoding.Json;
using Monitor.Host.Decoding.Mapping;
using Monitor.Host.Files.Cells;
using Monitor.Host.Files.Layout;
using Monitor.Host.Files.Readings;
using Monitor.Host.Files.Rows;

namespace Monitor.Host.Files;

/// <summary>The readings of a table.</summary>
internal sealed class TableSource : IReadingSource
{
    private readonly TableLayout layout;
    private readonly Findings findings;
    private readonly SkippedRows skipped;
    private readonly IRowReader rows;
    private readonly RowGate gate;
    private readonly double[] sentinels;
    private readonly (ValueColumn Value, int Index, RowClock? Clock)[] values;
    private readonly FileSeries?[] seriesOfColumn;
    private readonly ArrayBufferWriter<char> name = new();
    private readonly int soleName;
    private bool sawSentinel;

    public TableSource(TableLayout layout, FieldMapping mapping, Findings findings)
    {
        (this.layout, this.findings, skipped) = (layout, findings, findings.Skipped);
        var clocks = layout.Values.Select(value => value.Time).OfType<TimeColumns>().Distinct().ToDictionary(time => time, time => new RowClock(time, mapping.Zone));
        values = [.. layout.Values.Select(value => (value, value.Column.Index, value.Time is null ? null : clocks[value.Time]))];
        seriesOfColumn = new FileSeries?[values.Length];
        soleName = layout.Series is [var only] && values.Length == 1 ? only.Index : -1;
        sentinels = [.. mapping.MissingValues];
        findings.Series.TidiesNames = true;
        gate = new RowGate(layout, skipped);
        rows = layout.Table.OpenRows(forTheLastTime: true);
    }

    public bool Fill(List<FileReading> batch)
    {
        while (batch.Count < IReadingSource.BatchLength)
        {
            if (!rows.MoveNext())
            {
                if (layout.Table.LateKeys.FirstOrDefault() is { } key && layout.Values.Length > 1)
                {
                    findings.Warnings.Add(
                        $"keys that the first {layout.Table.Sample.Count} records lack, such as {Excerpt.Of(key)}, are not read. To read every key, give --value '*'.");
                }

                return false;
            }

            if (gate.Admits(rows) && (layout.Filters.Length == 0 || Array.TrueForAll(layout.Filters, Holds)))
            {
                ReadRow(batch);
            }
        }

        return true;
    }

    public void Dispose() => rows.Dispose();

    private bool Holds((Column Column, AllowedValues Allowed) test) =>
        rows[test.Column.Index] is { IsEmpty: false } cell && test.Allowed.Contains(TokenKind.Number, Encoding.UTF8.GetBytes(cell.ToString()));

    private void ReadRow(List<FileReading> batch)
    {
        long line = rows.Line, ticks = 0;
        RowClock? lastClock = null;
        for (int i = 0; i < values.Length; i++)
        {
            var (column, index, clock) = values[i];
            var cell = rows[index];
            bool isNumber = column.Style.TryRead(cell, out double value), isNewClock = clock != lastClock;
            (lastClock, ticks) = (clock, isNewClock ? clock?.Read(rows) ?? 0 : ticks);
            bool hasTime = ticks != 0 || clock is null;
            if (i == 0 && !isNumber && gate.RepeatsHeader(rows))
            {
                return;
            }

            if (!hasTime && isNewClock)
            {
                skipped.Add(RejectReason.BadTime, line)?.Explain(string.Join(" and ", clock!.Columns.Columns.Select(Quote)));
            }

            // A footnote names no series.
            if (!hasTime && !isNumber)
            {
                continue;
            }

            if ((soleName >= 0 && rows[soleName] is { IsEmpty: false } whole ? findings.Series.Find(whole, line, skipped) : seriesOfColumn[i] ?? FindSeries(i)) is not { } series)
            {
                return;
            }

            if (hasTime && IsUsable(column.Column, cell, isNumber, value))
            {
                batch.Add(new FileReading(series.Index, value, ticks, line));
            }
            else
            {
                series.Skipped++;
            }
        }
    }

    private bool IsUsable(Column column, ReadOnlySpan<char> cell, bool isNumber, double value)
    {
        var flag = layout.Quality is { } quality ? rows[quality.Column.Index].IsEmpty || Holds(quality) ? null : quality.Column
            : layout.Status is { } status && rows[status.Index].StartsWith("bad", StringComparison.OrdinalIgnoreCase) ? status : null;
        RejectReason? fault = flag is not null ? RejectReason.BadQuality
            : !isNumber ? MissingWords.Contains(cell) ? RejectReason.MissingValue : RejectReason.Malformed
            : !double.IsFinite(value) ? double.IsNaN(value) ? RejectReason.MissingValue : RejectReason.NotFinite
            : sentinels.Length > 0 && sentinels.AsSpan().Contains(value) ? RejectReason.MissingValue
            : null;
        if (fault is { } reason)
        {
            skipped.Add(reason, rows.Line)?.Explain(Quote(flag ?? column));
        }
        else if (value <= -999 && !sawSentinel && value is -999 or -999.25 or -999.9 or -999.99 or -9999 or -9999.9 or -9999.99 or -99999 or -999999 or -32768)
        {
            WarnOfSentinel(value);
        }

        return fault is null;
    }

    private void WarnOfSentinel(double value)
    {
        sawSentinel = true;
        findings.Warnings.Add(string.Create(
            CultureInfo.InvariantCulture, $"{value} on line {rows.Line} is taken as a value. If it stands for none, give --missing-values={value}."));
    }

    private FileSeries? FindSeries(int value)
    {
        if (layout.Series.Count == 0)
        {
            return seriesOfColumn[value] = findings.Series.Find(values[value].Value.Column.Name, rows.Line, skipped);
        }

        name.ResetWrittenCount();
        foreach (var column in layout.Series)
        {
            var part = rows[column.Index];
            if (part.IsEmpty)
            {
                skipped.Add(RejectReason.MissingField, rows.Line)?.Explain($"{column} is empty, and it names the series");
                return null;
            }

            name.Write(part);
            name.Write(".");
        }

        name.Write(values.Length > 1 ? values[value].Value.Column.Name : "");
        return findings.Series.Find(name.WrittenSpan[..^(values.Length > 1 ? 0 : 1)], rows.Line, skipped);
    }

    private string Quote(Column column) => rows[column.Index].IsEmpty ? $"{column} is empty" : $"{Excerpt.Of(QuoteGuard.Restore(rows[column.Index]))} in {column}";
}
