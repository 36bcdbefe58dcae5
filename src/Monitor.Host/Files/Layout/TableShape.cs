using System.Globalization;
using Monitor.Host.Files.Cells;

namespace Monitor.Host.Files.Layout;

/// <summary>Where the data begins among a table's first rows, and which of the rows above it is the header.</summary>
internal sealed class TableShape
{
    private const int LongestPreamble = 30;

    private readonly List<SampleRow> rows;
    private readonly CellKind[] kinds;
    private readonly int dateColumn;
    private readonly int start;

    /// <param name="rows">The first rows.</param>
    /// <param name="headerLine">The header's line if the user has given it, or zero for none.</param>
    public TableShape(List<SampleRow> rows, int? headerLine)
    {
        if (headerLine is null && MarkedHeader(rows) is { } marked)
        {
            // Each further part of the recording repeats the settings.
            HashSet<string> settings = [.. rows.Where(row => row.Line <= marked && row.KindAt(0) == CellKind.Text).Select(row => row[0])];
            (headerLine, rows) = (marked, rows.FindAll(row => row.Line <= marked || !settings.Contains(row[0])));
        }

        this.rows = rows;
        List<SampleRow> withData = [.. rows.Where(row => row.HasData && row.Line > (headerLine ?? 0))];
        var body = withData[(withData.Count / 3)..];
        Width = body.CountBy(row => row.Count).OrderByDescending(width => width.Value).ThenByDescending(width => width.Key).FirstOrDefault().Key;
        FewestCells = body.Select(row => row.Count).Order().ElementAtOrDefault(body.Count < 10 ? body.Count / 2 : body.Count / 10);
        kinds = [.. Enumerable.Range(0, Width).Select(column => Column.KindOf(column, body))];
        dateColumn = Array.FindIndex(kinds, kind => kind is CellKind.Date or CellKind.Clock);

        int below = headerLine is { } line ? rows.Count(row => row.Line <= line) : EndOfNamedHeader();
        start = FirstFit(below);
        Header = headerLine is null ? BestHeader() : rows.Find(row => row.Line == headerLine);
        while (start > below && rows[start - 1] != Header && IsFlawedData(rows[start - 1]))
        {
            start--;
        }
    }

    /// <summary>The usual number of cells in a row of data.</summary>
    public int Width { get; }

    /// <summary>Fewer than <see cref="Width"/> where rows often leave out their last cells.</summary>
    public int FewestCells { get; }

    public SampleRow? Header { get; }

    public List<SampleRow> Above => rows[..start];

    public List<SampleRow> Data => [.. rows.Skip(start).Where(row => !row.IsComment)];

    public int Understood => rows.Sum(row => row.Understood);

    public bool HasFullHeader => Width > 1 && Header?.Count == Width;

    public CellKind KindAt(int column) => kinds.ElementAtOrDefault(column);

    // LabVIEW and others end their settings, some of which look like data, with a line that says so.
    private static int? MarkedHeader(List<SampleRow> rows) => rows.Zip(rows.Skip(1), rows.Skip(2))
        .Where(three => three.First.Filled == 1 && ColumnWords.KeyOf(three.First[0]) is "endofheader" or "endheader"
            && three.Second is { HasData: false, Filled: > 1 } && three.Third.HasData)
        .Select(three => (int?)three.Second.Line).FirstOrDefault();

    private int FirstFit(int from) => rows.FindIndex(from, Fits) is >= 0 and var fit ? fit : rows.FindIndex(from, row => row.HasData) is >= 0 and var any ? any : rows.Count;

    private bool Fits(SampleRow row) => row.HasData && row.Count >= FewestCells && Enumerable.Range(0, Width).All(column =>
        !kinds[column].IsData() || row.KindAt(column) == kinds[column] || (row.KindAt(column) == CellKind.Missing && column != dateColumn));

    private bool HasDate(SampleRow row) => dateColumn >= 0 && row.KindAt(dateColumn) == kinds[dateColumn];

    private bool IsFlawedData(SampleRow row) => !row.IsComment && (HasDate(row) ? row.Filled > 1
        : row.Count >= FewestCells && CountInNumberColumns(row, CellKind.Number) >= Math.Max(CountInNumberColumns(row, CellKind.Text), dateColumn < 0 ? 0 : 1));

    private int CountInNumberColumns(SampleRow row, CellKind kind) => kinds.Where((usual, column) => usual == CellKind.Number && row.KindAt(column) == kind).Count();

    private static bool CountsYears(SampleRow row) => row.Filled > 5 && int.TryParse(row[row.Filled - 1], out int last) && last is > 1900 and < 2100
        && Enumerable.Range(1, 4).All(back => row[row.Filled - 1 - back] == (last - back).ToString(CultureInfo.InvariantCulture));

    // Settings above a header, and a header of numbers, can both look like data.
    private int EndOfNamedHeader()
    {
        if (rows is [var first, var second, ..]
            && (NumbersItsColumns(first) || (Width > 2 && first.HasData && IsHeaderWord(first[0], 0) && !ColumnWords.IsKnown(second[0]))))
        {
            return 1;
        }

        // What comes after most of the data is a footer.
        int reach = Math.Clamp(rows.FindLastIndex(Fits) - (rows.Count / 4), 0, LongestPreamble);
        return 1 + rows.FindIndex(0, reach, row => CountsYears(row) || (row.Filled >= Width && !row.HasData && row.Cells.Where(IsHeaderWord).Any()));
    }

    // In a long table, a series may be called price.
    private bool IsHeaderWord(string cell, int column) => ColumnWords.IsKnown(cell) && !rows.Skip(1).Any(row => row.HasData && row[column] == cell);

    // As pandas does when they have no names.
    private bool NumbersItsColumns(SampleRow row) => Width > 1 && row.Count == Width
        && row.Cells.Skip(row[0].Length == 0 ? 1 : 0).Select((cell, index) => cell == index.ToString(CultureInfo.InvariantCulture)).All(same => same)
        && (row[0].Length == 0 || Width > 2 || !rows[1].Cells.All(cell => cell.All(char.IsAsciiDigit)));

    private SampleRow? BestHeader()
    {
        int adjoining = start;
        while (adjoining > 0 && (adjoining == start || rows[adjoining - 1].Line + 1 == rows[adjoining].Line) && rows[adjoining - 1].Count >= Width)
        {
            adjoining--;
        }

        // Of rows that are as good, the first has the names and the others the units; in one column the others are titles.
        return rows.Take(start).Index().Where(entry => CouldBeHeader(entry.Item))
            .OrderByDescending(entry => Merit(entry.Item) + (entry.Index >= adjoining ? 0.25 : 0))
            .ThenBy(entry => entry.Index >= adjoining && Width > 1 ? entry.Index : -entry.Index).FirstOrDefault().Item;
    }

    private bool CouldBeHeader(SampleRow row)
    {
        bool hasKnownWord = row.Cells.Any(ColumnWords.IsKnown);
        bool isTitle = row.Filled <= 1 && !(row.Count == 1 && Width == 2 && hasKnownWord);
        bool isWideEnough = row.Count >= Width - 1 || (hasKnownWord && !row.HasData);
        bool isData = dateColumn < 0 && IsFlawedData(row) && row.KindAt(0) != CellKind.Text && !(hasKnownWord || NumbersItsColumns(row) || CountsYears(row));
        return !HasDate(row) && (Width == 1 ? row.KindAt(0) == CellKind.Text : !isTitle && isWideEnough && !isData);
    }

    // A word such as Date counts in a header, but not in a setting such as Date,2024-01-13.
    private double Merit(SampleRow row) =>
        row.Cells.Take(Width).Index().DistinctBy(cell => cell.Item).Sum(cell => row.KindAt(cell.Index).IsData() ? 0.4 : cell.Item.Length > 0 || cell.Index == 0 ? 1 : 0)
        + (row.Cells.Any(ColumnWords.IsKnown) && row.KindAt(1) is not (CellKind.Date or CellKind.Clock) ? 1.5 : 0)
        - (row.Count == Width || row.Filled == Width ? 0 : row.Filled == Width + 1 ? 0.5 : 1) - (row.IsComment ? 0.5 : 0);
}
