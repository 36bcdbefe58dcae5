using Monitor.Host.Decoding;
using Monitor.Host.Files.Cells;
using Monitor.Host.Files.Rows;

namespace Monitor.Host.Files.Layout;

/// <summary>Finds the columns that hold the values.</summary>
internal static class ValueChoice
{
    /// <param name="table">The table.</param>
    /// <param name="options">What the user has said.</param>
    /// <param name="taken">The columns of the time and the series' names.</param>
    public static (List<Column> Columns, bool TakesEveryNumber) Of(Table table, ReadOptions options, HashSet<Column> taken)
    {
        if (options.ValueColumns.Count > 0)
        {
            return ([.. options.ValueColumns.Select(name => table.Require(name, "--value")).Distinct()], false);
        }

        if (options.HasMapping && options.Messages.Mapping.Values.Select(path => table.Find(path.Text)).OfType<Column>().ToList() is [_, ..] mapped)
        {
            return (mapped, false);
        }

        RefuseTimesAcross(table);
        List<Column> free = [.. table.Columns.Where(column => !taken.Contains(column))];
        List<Column> numbers = [.. free.Where(column => column.Kind == CellKind.Number
            ? !TimeSigns.HoldsTimes(column) && !StatusColumn.IsClassic(column)
            : column is { Kind: CellKind.Missing, Titles.Count: > 0, Key: not ("xvalue" or "comment") })];
        List<Column>[] choices =
        [
            [.. free.Where(column => ColumnWords.Value.Contains(column.Key) && column.Kind != CellKind.Missing)],
            .. ColumnWords.Prices.Select(words => numbers.FindAll(column => column.Kind == CellKind.Number && KeysOf(column, table).Any(words.Contains))),
            numbers.FindAll(column => !IsCounter(column)),
            numbers,
        ];
        var chosen = choices.FirstOrDefault(choice => choice.Exists(column => column.Kind != CellKind.Missing)) ?? (numbers.Count > 0 ? numbers : throw table.File.Error(
            table.Columns.FirstOrDefault(column => column.Cells.Contains(JsonRows.List)) is { } list
                ? $"{list} is a list. Say where its values are, such as --value {Excerpt.Of($"{list.Name}[].value")} --time {Excerpt.Of($"{list.Name}[].time")}."
                : $"no column of values was found among {Column.List(table.Columns)}. Name one with --value, or give --separator if the columns are split wrongly."));
        return (chosen, Array.IndexOf(choices, chosen) >= choices.Length - 2);
    }

    public static bool IsPrice(Column column, Table table) => KeysOf(column, table).Any(key => ColumnWords.Prices.Any(words => words.Contains(key)));

    // AAPL.Close is a price where there is an AAPL.High; Valve.Close is not, and Last is a load in German.
    private static IEnumerable<string> KeysOf(Column column, Table table) => column.Name.LastIndexOfAny(['.', '_', ' ']) is > 0 and var cut && column.Titles.Count == 1
        && ColumnWords.KeyOf(column.Name[cut..]) is ("close" or "adjusted") and var last && table.Find($"{column.Name[..(cut + 1)]}high") is not null
        ? [last, column.Key]
        : column.Titles.Select(ColumnWords.KeyOf).Where(key => key is not ("last" or "settle") || table.Find("high") is not null || table.Find("bid") is not null);

    private static bool IsCounter(Column column) =>
        column.Key == "xvalue" || (column.CountsRows && (column.Index == 0 || ColumnWords.Counter.Contains(column.Key)))
        || (column is { IsMonotone: true, Numbers.Count: > 10 } && (ColumnWords.Counter.Contains(column.Key) || column is { Index: 0, Key: "", Repeats: false }));

    // A date, a year, or milliseconds since 1970.
    private static bool IsTime(string name) =>
        CellKinds.Of(name) == CellKind.Date || (long.TryParse(name, out long number) && (name.Length == 13 || number is >= 1900 and <= 2100));

    private static void RefuseTimesAcross(Table table)
    {
        const int Many = 10;
        int times = table.Columns.Count(column => IsTime(column.Name.Split('.')[^1]));
        if ((times > Many && 2 * times > table.Columns.Count) || (table.Sample.Count == 1 && table.OfKind(CellKind.Number).Count() > 3 * Many))
        {
            throw table.File.Error("the values run along the rows. Export the table with one row for each time.");
        }
    }
}
