using Monitor.Host.Decoding;
using Monitor.Host.Files.Cells;
using Monitor.Host.Files.Layout;
using Monitor.Host.Files.Readings;
using Monitor.Host.Files.Rows;

namespace Monitor.Host.Files;

/// <summary>Keeps out, and counts, the rows that are not data or whose cells may have slipped into other columns.</summary>
internal sealed class RowGate(TableLayout layout, SkippedRows skipped)
{
    private readonly long firstLine = layout.Table.FirstDataLine;
    private readonly int fewestCells = layout.Table.Shape?.FewestCells ?? 0;
    private readonly int mostCells = layout.Table.Shape is { } shape ? shape.Header?.Count ?? shape.Width : int.MaxValue;
    private readonly int columnCount = layout.Table.Columns.Count;
    private readonly bool startsWithName = layout.Table.Shape is null || layout.Series.Exists(column => column.Index == 0);
    private readonly bool mayHaveSummary = layout.Values[0].Time is null && layout.Table.Columns[0].Kind != CellKind.Text;
    private readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> settings = SettingsAbove(layout).GetAlternateLookup<ReadOnlySpan<char>>();
    private (long First, long Count) empty;

    public bool Admits(IRowReader row)
    {
        if (row.Fault is { } fault)
        {
            skipped.Add(RejectReason.Malformed, row.Line)?.Explain(fault);
            return false;
        }

        var first = row.Count > 0 ? row[0] : [];
        if (first.IsEmpty && IsEmptyFrom(row, 1))
        {
            empty = row.Line < firstLine ? empty : (empty.Count == 0 ? row.Line : empty.First, empty.Count + 1);
            return false;
        }

        // Those at the very end of a file are no loss.
        if (empty.Count > 0)
        {
            skipped.Add(("empty row", "empty rows"), empty.First, empty.Count);
            empty = default;
        }

        (string, string)? cause = row.Line < firstLine ? ("line above the data", "lines above the data")
            : first is ['#', ..] && (!startsWithName || row.Count < fewestCells) && SampleRow.IsCommentStart(first) ? ("comment", "comments")
            : first is [> '9', ..] && settings.Set.Count > 0 && settings.Contains(first) ? ("repeat of a line above the data", "repeats of lines above the data")
            : row.Count < fewestCells ? ("row with too few cells", "rows with too few cells")
            : row.Count > mostCells && !IsEmptyFrom(row, Math.Max(mostCells, columnCount)) ? ("row with too many cells", "rows with too many cells")
            : mayHaveSummary && !startsWithName && first is [> '9', ..] && ColumnWords.Summary.Contains(ColumnWords.KeyOf(first.ToString())) ? ("row of totals", "rows of totals")
            : null;
        if (cause is { } words && row.Line != layout.Table.Shape?.Header?.Line)
        {
            skipped.Add(words, row.Line)?.Explain(Excerpt.Of(Text(row)));
        }

        return cause is null;
    }

    /// <summary>For a row that could not be read: whether it is the header again, as in files that were joined.</summary>
    public bool RepeatsHeader(IRowReader row)
    {
        var cell = row[layout.Values[0].Column.Index];
        if (layout.Table.Shape?.Header is not { } header || cell.IsEmpty || !header.Cells.Contains(cell.ToString()))
        {
            return false;
        }

        var used = layout.Values.Select(value => value.Column).Concat(layout.Series);
        if (used.FirstOrDefault(column => !row[column.Index].TrimStart('\uFEFF').SequenceEqual(header[column.Index])) is { } moved)
        {
            throw layout.Table.File.Error(
                row.Line, $"another header begins here, with {Excerpt.Of(row[moved.Index])} in the place of {moved}. Read each table from a file of its own.");
        }

        skipped.Add(("repeat of the header", "repeats of the header"), row.Line);
        return true;
    }

    // A recording in several parts repeats its settings, such as Samples 1000, with other numbers.
    private static HashSet<string> SettingsAbove(TableLayout layout) => layout.Table is { Shape: { } shape, Columns: [{ Kind: not CellKind.Text }, ..] }
        ? [.. shape.Above.Where(row => row.HasData && row != shape.Header && row.KindAt(0) == CellKind.Text).Select(row => row[0])]
        : [];

    private static bool IsEmptyFrom(IRowReader row, int column)
    {
        while (column < row.Count && row[column].IsEmpty)
        {
            column++;
        }

        return column >= row.Count;
    }

    private string Text(IRowReader row) =>
        string.Join(layout.Table.Separator ?? ',', Enumerable.Range(0, Math.Min(row.Count, 20)).Select(column => QuoteGuard.Restore(row[column])));
}
