using Monitor.Host.Files.Cells;
using Monitor.Host.Files.Rows;

namespace Monitor.Host.Files.Layout;

/// <summary>One of a table's first rows, from which its layout is worked out.</summary>
internal sealed class SampleRow(long line, string[] cells)
{
    private const int MostCells = 100_000;
    private const int FewestRows = 8;
    private const int MostComments = 5000;

    private readonly CellKind[] kinds = [.. cells.Select(CellKinds.Of)];

    public long Line { get; } = line;

    public int Count => cells.Length;

    /// <summary>The count without the empty cells at the end.</summary>
    public int Filled { get; } = Array.FindLastIndex(cells, cell => cell.Length > 0) + 1;

    public IEnumerable<string> Cells => cells;

    public bool IsComment => cells is [var first, ..] && IsCommentStart(first);

    public bool HasData => !IsComment && Array.Exists(kinds, CellKinds.IsData);

    /// <summary>The characters, with their separators, that are numbers or, where the row was split at all, times.</summary>
    public int Understood => IsComment ? 0 : cells.Where((_, column) => Count > 1 ? kinds[column].IsData() : kinds[column] == CellKind.Number).Sum(cell => cell.Length + 1);

    public string this[int column] => column < cells.Length ? cells[column] : "";

    public static bool IsCommentStart(ReadOnlySpan<char> cell) => cell is ['#'] or ['#', not (>= '0' and <= '9'), ..] && !MissingWords.Contains(cell);

    /// <summary>The first rows that are not empty.</summary>
    public static List<SampleRow> Take(IRowReader rows, int most)
    {
        List<SampleRow> taken = [];
        for (int cellCount = 0, comments = 0; taken.Count - Math.Min(comments, MostComments) < most && (cellCount < MostCells || taken.Count < FewestRows) && rows.MoveNext();)
        {
            var row = new SampleRow(rows.Line, [.. Enumerable.Range(0, rows.Fault is null ? rows.Count : 0).Select(column => rows[column].ToString())]);
            if (row.Filled > 0)
            {
                taken.Add(row);
                cellCount += row.Count;
                comments += row.IsComment ? 1 : 0;
            }
        }

        return taken;
    }

    public CellKind KindAt(int column) => column < kinds.Length ? kinds[column] : CellKind.Missing;
}
