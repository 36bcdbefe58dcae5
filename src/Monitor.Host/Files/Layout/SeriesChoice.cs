using Monitor.Host.Decoding;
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
        if (table.Shape?.Above.Find(row => row[0] == "#group") is { } stated
            && free.FindAll(column => stated[column.Index] == "true" && column.Kind is CellKind.Text or CellKind.Number) is [_, ..] group)
        {
            return group;
        }

        bool hasValues = options.ValueColumns.Count > 0 || table.Columns.Any(column => ColumnWords.Value.Contains(column.Key));
        List<Column> chosen = Named(table, free, hasValues);
        List<Column> labels = [.. free.Except(chosen).Where(column => CouldBeLabel(column, hasValues) && IsNeverEmpty(column, table)).Take(MostTried)];
        List<Column> guessed = time is null ? [] : Separating(table, [.. time.Columns, .. chosen], labels);

        // Like devices are read one after another, so their rows need not share a time.
        if (guessed.Count == 0 && time is not null && free.Except(chosen).FirstOrDefault(column => NumbersDevices(table, column, chosen)) is { } device)
        {
            guessed.Add(device);
        }

        warnings.AddRange(guessed.Where(column => column.Kind == CellKind.Number)
            .Select(column => $"the numbers in {column} are taken to tell series apart. If they do not, give --series, or --time for each part of the time."));
        chosen.AddRange(guessed);
        if (chosen.Count > 0)
        {
            return [.. chosen.OrderBy(column => column.Index)];
        }

        List<Column> numbers = [.. table.OfKind(CellKind.Number).Except(time?.Columns ?? [])];
        bool sharesTimes = time is not null && table.SharesTimes(time.Columns), isNarrow = hasValues || numbers.Count == 1 || sharesTimes;
        labels.RemoveAll(column => !MayName(column));
        if (isNarrow && labels.Find(column => column.Kind == CellKind.Text) is { Titles.Count: 0 } first && first.Index < numbers.LastOrDefault()?.Index)
        {
            return time is null && ListsSettings(first)
                ? throw table.File.Error(
                    table.FirstDataLine, $"most names in {first}, such as {Excerpt.Of(first.Cells[0])}, occur once, so this looks like a list of settings and no table. "
                    + $"Export the measurements as CSV, or give --series {first.Index + 1} if they are series.")
                : [first];
        }

        var histories = LabelHistory.Of(table, labels, time);
        var value = numbers.Find(column => ColumnWords.Value.Contains(column.Key));
        int firstValue = (value ?? numbers.Except(labels).FirstOrDefault())?.Index ?? 0;
        if (histories.Find(history => NamesSeries(history, leadsValues: history.Column.Index < firstValue, isLong: value is not null)) is { } naming)
        {
            warnings.Add($"{naming.Column} is taken to name the series. If it does not, give --series none.");
            return [naming.Column];
        }

        if (histories.Find(history => history.Column.Kind == CellKind.Text && history.Changes > 0
            && (isNarrow || Changes(history.Column) is var early && (early == 0 || early > history.Column.Cells.Count / 5))) is { } label)
        {
            warnings.Add(Unused(label.Column));
        }
        else if (sharesTimes && numbers.Count > 1 && numbers.Exists(column => column.IsWhole && column.Repeats))
        {
            warnings.Add("many rows share their time. If they belong to several series, name the column with --series.");
        }

        return [];
    }

    /// <summary>Whether a column that is not used could tell series apart.</summary>
    public static bool MayName(Column column) => column.Cells.Count > 0 && !ColumnWords.Quality.Contains(column.Key) && !bool.TryParse(column.Cells[0], out _)
        && !ColumnWords.Remark.Contains(column.Key) && !ColumnWords.DescribesState(column.Key);

    // Where the header says no more than "value", some other column is likely to say of what.
    private static bool NamesSeries(LabelHistory history, bool leadsValues, bool isLong) => history.Overlaps || (history.Column.Kind == CellKind.Text
        ? (history.ComesInBlocks && (leadsValues || isLong)) || (leadsValues && (history.TakesTurns || (isLong && history.ChangesOften)))
        : history.ComesInBlocks && leadsValues);

    private static bool NumbersDevices(Table table, Column column, List<Column> named) =>
        ColumnWords.Numbering.Contains(column.Key) && column.IsWhole && column.GoesInTurns && table.Clashes([.. named, column]) < table.Clashes([.. named]);

    // In a table of many series all names are about as rare. Among settings, a few recur with each measurement.
    private static bool ListsSettings(Column names) => names.Cells.CountBy(name => name).Select(name => name.Value).ToList() is { Count: >= 10 } counts
        && 2 * counts.Count(count => count == 1) > counts.Count && counts.Max() >= 10;

    private static string Unused(Column label) =>
        $"{label} is not used. If it names the series, give --series {Excerpt.Of(label.Titles.Count > 0 ? label.Name : $"{label.Index + 1}")}.";

    private static List<Column> Named(Table table, List<Column> free, bool hasValues)
    {
        List<Column> named = [.. free.Where(column => NamesSeries(column, hasValues) && IsNeverEmpty(column, table))];
        return free.Find(column => column.Key == "series" && (hasValues || named.Count < 2) && (hasValues || column.Kind != CellKind.Number || column.Repeats)) is { } plain ? [plain]
            : named.Count > 0 ? named
            : [.. free.Where(column => ColumnWords.PerhapsSeries.Contains(column.Key) && column.Repeats && IsNeverEmpty(column, table)
                && (column.Kind == CellKind.Text || (column.Key == "id" && column.IsWhole))).Take(1)];
    }

    private static bool CouldBeLabel(Column column, bool hasValues) => column.Repeats && !ColumnWords.Quality.Contains(column.Key) && !TimeSigns.IsPartOfTime(column)
        && (column.Kind == CellKind.Text || (column.IsWhole && (hasValues ? !ColumnWords.Value.Contains(column.Key) : ColumnWords.Source.Contains(column.Key))));

    private static int Changes(Column column) => column.Cells.Zip(column.Cells.Skip(1)).Count(pair => pair.First != pair.Second);

    // Several values at each time belong to several series, if some other column tells them apart.
    private static List<Column> Separating(Table table, Column[] known, List<Column> labels)
    {
        List<Column>[] trials = [.. labels.Select(label => new List<Column> { label }), labels.FindAll(label => label.Kind == CellKind.Text)];
        return (table.SharesTimes(known) ? trials.FirstOrDefault(trial => 50 * table.Clashes([.. known, .. trial]) < table.Sample.Count) : null) ?? [];
    }

    // A ticker such as 3M or 7203.T reads as a number with a unit.
    private static bool NamesSeries(Column column, bool hasValues) => ColumnWords.KeyOf(column.Name.Split('.')[^1]) is var key
        && (ColumnWords.Series.Contains(key) || (ColumnWords.Source.Contains(key) && (hasValues || column.Kind == CellKind.Text)))
        && column.Kind is CellKind.Text or CellKind.Number && column.Numbers.All(number => double.IsInteger(number) || double.IsNaN(number));

    private static bool IsNeverEmpty(Column column, Table table) => 10 * table.Sample.Count(row => row[column.Index].Length == 0) <= table.Sample.Count;
}
