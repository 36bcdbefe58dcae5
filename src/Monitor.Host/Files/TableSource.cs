using System.Buffers;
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
    private readonly ArrayBufferWriter<char> name = new();
    private readonly TableEnd end;
    private readonly LateKeys lateKeys;
    private readonly RowDoubts doubts;
    private readonly int soleName;
    private (ValueColumn Value, int Index, RowClock? Clock)[] values;
    private FileSeries?[] seriesOfColumn;

    public TableSource(TableLayout layout, FieldMapping mapping, Findings findings)
    {
        (this.layout, this.findings, skipped) = (layout, findings, findings.Skipped);
        var clocks = layout.Values.Select(value => value.Time).OfType<TimeColumns>().Distinct().ToDictionary(time => time, time => new RowClock(time, mapping.Zone));
        values = [.. layout.Values.Select(value => (value, value.Column.Index, value.Time is null ? null : clocks[value.Time]))];
        seriesOfColumn = new FileSeries?[values.Length];
        soleName = layout.Series is [var only] && values.Length == 1 ? only.Index : -1;
        sentinels = [.. mapping.MissingValues];
        findings.Series.TidiesNames = true;
        (gate, end, lateKeys, doubts) = (new RowGate(layout, skipped), new TableEnd(layout), new LateKeys(layout, findings.Warnings), new RowDoubts(layout, findings.Warnings));
        rows = layout.Table.OpenRows(forTheLastTime: true);
    }

    public bool Fill(List<FileReading> batch)
    {
        while (batch.Count < IReadingSource.BatchLength)
        {
            if (end.Line > 0 || !rows.MoveNext())
            {
                doubts.SeeEnd(end);
                return false;
            }

            if (!gate.Admits(rows))
            {
                end.SeeOther(rows);
            }
            else if (layout.Filters.Length == 0 || Array.TrueForAll(layout.Filters, Holds))
            {
                if (lateKeys.AreIn(rows))
                {
                    values = [.. values, .. lateKeys.Take(rows).Select(value => (value, value.Column.Index, values[0].Clock))];
                    Array.Resize(ref seriesOfColumn, values.Length);
                }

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
            if (i == 0 && !(isNumber || ticks != 0 ? end.Admits(line, ticks) : MayBeData()))
            {
                return;
            }

            if (doubts.ChecksRows && i == 0 && isNumber)
            {
                doubts.SeeRow(rows, ticks);
            }

            if (!hasTime && isNewClock)
            {
                skipped.Add(RejectReason.BadTime, line)?.Explain(string.Join(" and ", clock!.Columns.Columns.Select(Quote)));
            }

            // Neither a footnote nor a late key that is absent names a series.
            if (!isNumber && (!hasTime || (cell.IsEmpty && i >= layout.Values.Length)))
            {
                continue;
            }

            if ((soleName >= 0 && i == 0 && rows[soleName] is { IsEmpty: false } whole ? findings.Series.Find(whole, line, skipped) : seriesOfColumn[i] ?? FindSeries(i)) is not { } series)
            {
                return;
            }

            if (hasTime && IsUsable(column, cell, isNumber, value))
            {
                batch.Add(new FileReading(series.Index, value, ticks, line));
            }
            else
            {
                series.Skipped++;
            }
        }
    }

    // For a row with neither a time nor a first value.
    private bool MayBeData()
    {
        bool isHeader = gate.RepeatsHeader(rows);
        end.SeeOther(rows);
        return !isHeader && end.Line == 0;
    }

    private bool IsUsable(ValueColumn column, ReadOnlySpan<char> cell, bool isNumber, double value)
    {
        var flag = layout.Quality is { } quality ? rows[quality.Column.Index].IsEmpty || Holds(quality) ? null : quality.Column
            : column.Status is { } status && status.IsBad(rows[status.Column.Index], isNumber ? value : double.NaN) ? status.Column : null;
        RejectReason? fault = flag is not null ? RejectReason.BadQuality
            : !isNumber ? MissingWords.Contains(cell) ? RejectReason.MissingValue : RejectReason.Malformed
            : !double.IsFinite(value) ? double.IsNaN(value) ? RejectReason.MissingValue : RejectReason.NotFinite
            : sentinels.Length > 0 && sentinels.AsSpan().Contains(value) ? RejectReason.MissingValue
            : null;
        if (fault is { } reason)
        {
            skipped.Add(reason, rows.Line)?.Explain(Quote(flag ?? column.Column));
        }
        else if (value <= -999 || column.Status is not null)
        {
            doubts.SeeValue(rows, value, column.Status);
        }

        return fault is null;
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
            if (part.IsEmpty && !(layout.AllowsEmptyNamePart && layout.Series.Exists(other => !rows[other.Index].IsEmpty)))
            {
                skipped.Add(RejectReason.MissingField, rows.Line)?.Explain($"{column} is empty, and it names the series");
                return null;
            }

            name.Write(part);
            name.Write(".");
        }

        bool endsInHeader = layout.Values.Length > 1 || value > 0;
        name.Write(endsInHeader ? values[value].Value.Column.Name : "");
        return findings.Series.Find(name.WrittenSpan[..^(endsInHeader ? 0 : 1)], rows.Line, skipped);
    }

    private string Quote(Column column) => rows[column.Index].IsEmpty ? $"{column} is empty" : $"{Excerpt.Of(QuoteGuard.Restore(rows[column.Index]))} in {column}";
}
