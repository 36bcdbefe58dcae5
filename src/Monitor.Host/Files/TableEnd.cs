using System.Runtime.CompilerServices;
using Monitor.Host.Files.Cells;
using Monitor.Host.Files.Layout;
using Monitor.Host.Files.Rows;

namespace Monitor.Host.Files;

/// <summary>
/// Tells where another table begins below the first: at a header of other names after a gap, or at the same header under a new title,
/// unless its times go on from those before, as on the next page of a report.
/// </summary>
internal sealed class TableEnd(TableLayout layout)
{
    private readonly List<SampleRow> above = layout.Table.Shape?.Above ?? [];
    private long lastData;
    private long title;
    private long doubtful;
    private long earliest = long.MaxValue;
    private long latest;

    /// <summary>The first line of the other table; zero while there is none.</summary>
    public long Line { get; private set; }

    /// <summary>The line of a title below which rows were added to this table, with no times to show that they belong to it.</summary>
    public long JoinedAt { get; private set; }

    /// <summary>Takes a row that has no number in its first column of values.</summary>
    public void SeeOther(IRowReader row)
    {
        if (lastData == 0 || layout.Table.Shape?.Header is not { } header || SampleRow.IsCommentStart(row[0]))
        {
            return;
        }

        string[] cells = [.. Enumerable.Range(0, row.Count).Select(column => row[column].ToString())];
        int filled = cells.Count(cell => cell.Length > 0);
        if (layout.Values.All(value => cells.ElementAtOrDefault(value.Column.Index) == header[value.Column.Index]))
        {
            (doubtful, lastData) = (layout.Series.Count == 0 ? title : 0, row.Line);
        }
        else if (filled == 0 || above.Exists(line => line.Cells.Take(line.Filled).SequenceEqual(cells.Take(line.Filled))))
        {
            lastData = filled == 0 ? lastData : row.Line;
        }
        else if (filled == 1 && cells[0].Length > 0 && CellKinds.Of(cells[0]) == CellKind.Text)
        {
            title = title > 0 ? title : row.Line;
        }
        else if (row.Line > lastData + 1 && header.Filled > 1 && filled >= header.Filled - 1 && cells.All(cell => cell.Length == 0 || CellKinds.Of(cell) == CellKind.Text))
        {
            Line = title > 0 ? title : row.Line;
        }
        else
        {
            lastData = row.Line;
        }
    }

    /// <summary>Takes a row with a value; false if it belongs to another table.</summary>
    /// <param name="line">Its line.</param>
    /// <param name="ticks">Its time, or zero.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Admits(long line, long ticks)
    {
        if (doubtful > 0)
        {
            Settle(ticks);
        }

        (lastData, title) = (line, 0);
        (earliest, latest) = ticks == 0 ? (earliest, latest) : (Math.Min(earliest, ticks), Math.Max(latest, ticks));
        return Line == 0;
    }

    private void Settle(long ticks)
    {
        bool hasTimes = layout.Values[0].Time is not null;
        Line = hasTimes && (ticks == 0 || (ticks >= earliest && ticks <= latest)) ? doubtful : 0;
        (JoinedAt, doubtful) = (hasTimes || JoinedAt > 0 ? JoinedAt : doubtful, 0);
    }
}
