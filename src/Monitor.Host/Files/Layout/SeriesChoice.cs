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

        // Several values at each time belong to several series, if some other column tells them apart.
        if (time is not null && 5 * Clashes(table, [.. time.Columns, .. chosen]) >= 2 * table.Sample.Count)
        {
            List<Column> labels = [.. free.Except(chosen).Where(column => column.Repeats && (column.Kind == CellKind.Text || (hasValues && column.IsWhole && !ColumnWords.Value.Contains(column.Key)))).Take(MostTried)];
            List<Column>[] trials = [.. labels.Select(label => new List<Column> { label }), [.. labels.Where(label => label.Kind == CellKind.Text)]];
            chosen.AddRange(trials.FirstOrDefault(trial => 50 * Clashes(table, [.. time.Columns, .. chosen, .. trial]) < table.Sample.Count) ?? []);
        }
        else if (chosen.Count == 0 && table.OfKind(CellKind.Text).Where(free.Contains).ToList() is [var label] && IsNeverEmpty(label, table) && label.Repeats)
        {
            if (table.Shape is { Header: null } && label.Index < table.OfKind(CellKind.Number).LastOrDefault()?.Index)
            {
                chosen.Add(label);
            }
            else if (time is null && label.Cells.Distinct().Skip(1).Any())
            {
                warnings.Add($"{label} is not used. If it names the series, give --series {label.Index + 1}.");
            }
        }

        return [.. chosen.OrderBy(column => column.Index)];
    }

    private static bool NamesSeries(Column column, bool hasValues) => ColumnWords.Series.Contains(ColumnWords.KeyOf(column.Name.Split('.')[^1]))
        && (column.Kind == CellKind.Text || (column.IsWhole && (hasValues || column.Key.EndsWith("id", StringComparison.Ordinal) || column.Key is "symbol" or "ticker" or "permno" or "station")));

    private static bool IsNeverEmpty(Column column, Table table) => 10 * table.Sample.Count(row => row[column.Index].Length == 0) <= table.Sample.Count;

    private static int Clashes(Table table, Column[] columns) =>
        table.Sample.Count - table.Sample.DistinctBy(row => string.Join('\0', columns.Select(column => row[column.Index]))).Count();
}
