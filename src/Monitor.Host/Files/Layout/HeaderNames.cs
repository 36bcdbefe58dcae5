using Monitor.Host.Files.Cells;
using Monitor.Host.Files.Rows;
using Monitor.Host.Files.Text;

namespace Monitor.Host.Files.Layout;

/// <summary>Gives each column a name of its own, from one row of a header or two.</summary>
internal static class HeaderNames
{
    public static List<Column> Columns(TableShape shape, IReadOnlyList<SampleRow> data, InputFile file)
    {
        List<string> names = shape.Header is { } header ? Aligned(header, shape, file) : [];
        var second = SecondRow(names, shape);
        bool secondIsAbove = second?.Line < shape.Header?.Line;
        List<Column> columns = [];
        string group = "";
        for (int index = 0; index < Math.Max(shape.Width, names.Count); index++)
        {
            // A merged cell is saved in the first of its columns.
            string own = names.ElementAtOrDefault(index) ?? "";
            group = second is null || shape.KindAt(index) is CellKind.Date or CellKind.Clock ? "" : second[index].Length > 0 || !secondIsAbove ? Clean(second[index]) : group;
            string[] titles = secondIsAbove ? [group, own] : [own, group];
            string? time = shape.KindAt(index) == CellKind.Date ? TimeTitle(index, shape) : null;
            columns.Add(new Column(index, time is not null ? [time] : [.. titles.Where(title => title.Length > 0)], data));
        }

        foreach (var twin in columns.GroupBy(column => column.Name).SelectMany(same => same.Skip(1)))
        {
            twin.Name = $"{twin.Name} (column {twin.Index + 1})";
        }

        return columns;
    }

    private static string Clean(string cell) =>
        string.Join(' ', QuoteGuard.Restore(cell).Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries));

    // pandas puts the name of the index on a row of its own.
    private static string? TimeTitle(int index, TableShape shape) =>
        index == 0 && shape.Above is [.., { Filled: 1 } last] && last.Line > shape.Header?.Line && ColumnWords.Time.Contains(ColumnWords.KeyOf(last[0])) ? last[0] : null;

    private static List<string> Aligned(SampleRow header, TableShape shape, InputFile file)
    {
        List<string> names = [.. header.Cells.Take(header.Filled).Select(Clean)];
        names[0] = header.IsComment && names[0] != "#" ? names[0].TrimStart('#', ' ') : names[0];
        var data = shape.Data;
        if (2 * data.Count(row => row.Filled > header.Count) <= data.Count)
        {
            return names;
        }

        bool lacksOne = data.Max(row => row.Filled) == header.Count + 1;
        bool namesTime = ColumnWords.Time.Contains(ColumnWords.KeyOf(names[0]));
        if (lacksOne && namesTime && (shape.KindAt(0), shape.KindAt(1)) is (CellKind.Date, CellKind.Clock))
        {
            names.Insert(1, "");
        }
        else if (lacksOne && !namesTime && !ColumnWords.Series.Contains(ColumnWords.KeyOf(names[0])) && StartsWithRowLabels(data, header.Count))
        {
            // R gives the rows' labels no title.
            names.Insert(0, "");
        }
        else
        {
            throw file.Error(
                header.Line,
                $"the header has {header.Count} cells, but line {data.Find(row => row.Filled > header.Count)!.Line} has more. "
                + "If numbers or dates hold the separator, export them in quotes. If this line is no header, give --header LINE or --header none.");
        }

        return names;
    }

    // Two whole numbers at the end of every row are more likely one, split at its decimal comma.
    private static bool StartsWithRowLabels(List<SampleRow> data, int last) =>
        new Column(0, [], data) is { Repeats: false } labels && (labels.Kind != CellKind.Number || labels.CountsRows)
        && !data.TrueForAll(row => row[last].All(char.IsAsciiDigit) && row[last - 1].TrimStart('-').All(char.IsAsciiDigit));

    // The row beside the header that tells apart columns of the same name, such as the tickers below Close, Close.
    private static SampleRow? SecondRow(List<string> names, TableShape shape)
    {
        List<int> numbers = [.. Enumerable.Range(0, Math.Min(names.Count, shape.Width)).Where(index => shape.KindAt(index) == CellKind.Number)];
        int distinct = numbers.DistinctBy(index => names[index]).Count();
        return distinct == numbers.Count ? null : shape.Above
            .Where(row => Math.Abs(row.Line - shape.Header!.Line) == 1 && row.Filled > 1)
            .FirstOrDefault(row => numbers.DistinctBy(index => (names[index], row[index])).Count() > distinct);
    }
}
