using Monitor.Host.Decoding.Values;
using Monitor.Host.Files.Rows;

namespace Monitor.Host.Files.Layout;

/// <summary>How a column that might name the series changes. One that is constant in the first rows is followed through the whole file.</summary>
internal sealed class LabelHistory
{
    private const int RowsAfterChange = 1000;
    private const int ShortestBlock = 10;
    private const int Turns = 20;

    private readonly HashSet<string> seen = [];
    private string label = "";
    private long rows;
    private long rowsSinceChange;
    private long earliest = long.MaxValue;
    private long latest;
    private int turns;
    private int overlaps;

    private LabelHistory(Column column) => Column = column;

    public Column Column { get; }

    public int Changes { get; private set; }

    /// <summary>Whether new labels often come with times that the table has had already.</summary>
    public bool Overlaps => rows >= ShortestBlock && 3 * overlaps >= Math.Max(1, Changes) && (ComesInBlocks || TakesTurns);

    /// <summary>Whether each label has its rows and never returns.</summary>
    public bool ComesInBlocks => Changes > 0 && seen.Count == Changes + 1 && rows >= ShortestBlock * seen.Count;

    /// <summary>Whether there is a long stretch in which each row has another label than the one before.</summary>
    public bool TakesTurns => turns >= Turns;

    public bool ChangesOften => Changes >= Turns && seen.Count <= Changes / 2;

    public static List<LabelHistory> Of(Table table, List<Column> labels, TimeColumns? time)
    {
        var all = labels.ConvertAll(column => new LabelHistory(column));
        int fewestCells = table.Shape?.FewestCells ?? 0;
        bool IsData(IRowReader row) => row.Count >= fewestCells && !SampleRow.IsCommentStart(row[0]);

        // Most such columns never change, and this finds that out without reading a time.
        List<LabelHistory> constant = [.. all];
        if (all.Count > 0)
        {
            table.Scan(row =>
            {
                for (int i = constant.Count - 1; i >= 0; i--)
                {
                    constant.RemoveRange(i, constant[i].IsLabel(row, out var cell) && !cell.SequenceEqual(constant[i].Column.Cells[0]) && IsData(row) ? 1 : 0);
                }

                return constant.Count > 0;
            });
        }

        var changing = all.Except(constant).ToList();
        if (changing.Count > 0)
        {
            table.Scan(row =>
            {
                var moment = default(WrittenTime);
                if (IsData(row) && time?.TryRead(row, out moment) != false)
                {
                    changing.ForEach(history => history.Add(row, moment.Ticks));
                }

                return changing.Exists(history => history.rowsSinceChange < RowsAfterChange);
            });
        }

        return changing;
    }

    private bool IsLabel(IRowReader row, out ReadOnlySpan<char> cell)
    {
        cell = row[Column.Index];
        return !cell.IsEmpty && !cell.SequenceEqual(Column.Name);
    }

    private void Add(IRowReader row, long ticks)
    {
        if (rowsSinceChange >= RowsAfterChange || !IsLabel(row, out var cell))
        {
            return;
        }

        bool isOther = !cell.SequenceEqual(label);
        if (isOther)
        {
            seen.Add(label = cell.ToString());
            Changes += rows > 0 ? 1 : 0;
            overlaps += ticks != 0 && ticks >= earliest && ticks <= latest ? 1 : 0;
        }

        turns = TakesTurns || isOther ? turns + 1 : 0;
        (earliest, latest) = (Math.Min(earliest, ticks), Math.Max(latest, ticks));
        (rows, rowsSinceChange) = (rows + 1, rowsSinceChange + (Changes > 0 ? 1 : 0));
    }
}
