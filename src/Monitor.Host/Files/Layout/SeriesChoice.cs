using Monitor.Host.Files.Cells;

namespace Monitor.Host.Files.Layout;

/// <summary>Finds the columns that say which series a row of a long table belongs to.</summary>
internal static class SeriesChoice
{
    private const int MostTried = 20;

    public static List<Column> Of(Table table, ReadOptions options, TimeColumns? time, List<string> warnings)
    {
        if (options.SeriesColumns.Count > 0)
        {
            return options.SeriesColumns is [ReadOptions.None] ? [] : [.. options.SeriesColumns.Select(name => table.Require(name, "--series"))];
        }

        if (options.Messages.Mapping.Series?.Select(part => table.Find(part.Text)).ToList() is { } mapped && !mapped.Contains(null))
        {
            return mapped!;
        }

        var taken = options.ValueColumns.Select(table.Find).Concat(time?.Columns ?? []).ToHashSet();
        List<Column> free = [.. table.Columns.Where(column => !taken.Contains(column))];
        bool hasValues = options.ValueColumns.Count > 0 || table.Columns.Any(column => ColumnWords.Value.Contains(column.Key));
        if (free.Find(column => column.Key == "series" && (hasValues || column.Kind != CellKind.Number || column.Repeats)) is { } named)
        {
            return [named];
        }

        List<Column> chosen = [.. free.Where(column => NamesSeries(column, hasValues) && IsNeverEmpty(column, table))];
        if (chosen.Count == 0)
        {
            chosen.AddRange(free.Where(column => ColumnWords.PerhapsSeries.Contains(column.Key) && column.Repeats && IsNeverEmpty(column, table)
                && (column.Kind == CellKind.Text || (column.Key == "id" && column.IsWhole))).Take(1));
        }

        List<Column> labels = [.. free.Except(chosen).Where(column => column.Repeats && IsNeverEmpty(column, table) && !ColumnWords.Quality.Contains(column.Key)
            && (column.Kind == CellKind.Text || (hasValues && column.IsWhole && !ColumnWords.Value.Contains(column.Key)))).Take(MostTried)];
        chosen.AddRange(time is null ? [] : Separating(table, [.. time.Columns, .. chosen], labels));
        List<Column> numbers = [.. table.OfKind(CellKind.Number).Except(time?.Columns ?? [])];
        if (chosen.Count == 0 && (hasValues || numbers.Count == 1 || (time is not null && SharesTimes(table, time.Columns)))
            && labels.Find(column => column.Kind == CellKind.Text && !ColumnWords.Remark.Contains(column.Key)) is { } label)
        {
            if (label.Titles.Count == 0 && label.Index < numbers.LastOrDefault()?.Index)
            {
                chosen.Add(label);
            }
            else if (label.Cells.Distinct().Skip(1).Any())
            {
                warnings.Add($"{label} is not used. If it names the series, give --series {label.Index + 1}.");
            }
        }
        else if (chosen.Count == 0 && time is not null && numbers.Count > 1 && numbers.Exists(column => column.IsWhole && column.Repeats) && SharesTimes(table, time.Columns))
        {
            warnings.Add("many rows share their time. If they belong to several series, name the column with --series.");
        }

        return [.. chosen.OrderBy(column => column.Index)];
    }

    // Several values at each time belong to several series, if some other column tells them apart.
    private static List<Column> Separating(Table table, Column[] known, List<Column> labels)
    {
        List<Column>[] trials = [.. labels.Select(label => new List<Column> { label }), labels.FindAll(label => label.Kind == CellKind.Text)];
        return (SharesTimes(table, known) ? trials.FirstOrDefault(trial => 50 * Clashes(table, [.. known, .. trial]) < table.Sample.Count) : null) ?? [];
    }

    private static bool SharesTimes(Table table, Column[] columns) => 5 * Clashes(table, columns) >= 2 * table.Sample.Count;

    private static bool NamesSeries(Column column, bool hasValues) => ColumnWords.KeyOf(column.Name.Split('.')[^1]) is var key && (ColumnWords.Series.Contains(key)
        ? key != "series" || column.Kind == CellKind.Text
        : ColumnWords.Source.Contains(key) && (column.Kind == CellKind.Text || (hasValues && column.Kind == CellKind.Number && column.Numbers.All(number => double.IsInteger(number) || double.IsNaN(number)))));

    private static bool IsNeverEmpty(Column column, Table table) => 10 * table.Sample.Count(row => row[column.Index].Length == 0) <= table.Sample.Count;

    private static int Clashes(Table table, Column[] columns) =>
        table.Sample.Count - table.Sample.DistinctBy(row => string.Join('\0', columns.Select(column => row[column.Index]))).Count();
}
