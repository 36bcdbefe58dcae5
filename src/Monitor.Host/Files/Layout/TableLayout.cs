using Monitor.Host.Decoding.Json;
using Monitor.Host.Decoding.Values;
using Monitor.Host.Files.Cells;

namespace Monitor.Host.Files.Layout;

/// <summary>A column of values, with how they are written and where their times are.</summary>
internal sealed record ValueColumn(Column Column, NumberStyle Style, TimeColumns? Time);

/// <summary>What each column of a table is for.</summary>
internal sealed class TableLayout
{
    public TableLayout(Table table, ReadOptions options, List<string> warnings)
    {
        Table = table;
        var times = new TimeChoice(table, options, warnings);
        var time = times.Choose();
        Series = SeriesChoice.Of(table, options, time, warnings);

        var ownTimes = options.TimeColumns.Count == 0 && HasTimeForEachValue(table) ? table.OfKind(CellKind.Date).Select(date => times.Describe(date, null)).ToList() : [];
        var marks = new DecimalChoice(table, warnings);
        Values = [.. ValueChoice.Of(table, options, [.. Series, .. time?.Columns ?? []]).Select(column => new ValueColumn(
            column,
            NumberStyle.Of(column.Cells, options.DecimalMark ?? marks.Of(column)),
            ownTimes.FindLast(own => own.Columns[0].Index < column.Index) ?? time))];

        var mapping = options.Messages.Mapping;
        Quality = mapping.Quality is { } quality && table.Find(quality.Text) is { } flag ? (flag, new AllowedValues(mapping.GoodQuality, ignoreCase: true)) : null;
        Status = Quality is null && Values.Length == 1
            ? table.Columns.FirstOrDefault(column => ColumnWords.Quality.Contains(column.Key) && column.Kind != CellKind.Number)
            : null;
        Filters = [.. mapping.Where.Where(filter => table.Find(filter.Field.Text) is not null)
            .Select(filter => (table.Find(filter.Field.Text)!, new AllowedValues(filter.Allowed, ignoreCase: false)))];
    }

    public Table Table { get; }

    public List<Column> Series { get; }

    public ValueColumn[] Values { get; }

    public (Column Column, AllowedValues Allowed)? Quality { get; }

    /// <summary>Where no quality is configured: the column in which a historian writes Bad.</summary>
    public Column? Status { get; }

    public (Column Column, AllowedValues Allowed)[] Filters { get; }

    public bool HoldsPrices => Values.All(value => ValueChoice.IsPrice(value.Column, Table));

    /// <summary>How the table was understood, by subject.</summary>
    public IEnumerable<(string Subject, string Fact)> Describe()
    {
        yield return ("format", Table.Separator is not { } separator ? "JSON records"
            : Table.Columns.Count == 1 ? "one value a line" : $"columns split by {SeparatorChoice.NameOf(separator)}");
        if (Table.Shape is { } shape)
        {
            yield return ("header", $"{(shape.Header is null ? "none" : $"line {shape.Header.Line}")}; the data begins on line {Table.FirstDataLine}");
        }

        List<Column> timeColumns = [.. Values.SelectMany(value => value.Time?.Columns ?? []).Distinct()];
        yield return ("time", Values[0].Time is { } time ? Column.List(timeColumns) + FormOf(time) : "none");
        yield return ("series", Series.Count > 0 ? $"named by {Column.List(Series)}" : "one for each column of values");
        yield return ("values", Column.List(Values.Select(value => value.Column)) + (Values.Any(value => value.Style.Mark == DecimalMark.Comma) ? ", with decimal commas" : ""));
        if (Table.Columns.Except([.. timeColumns, .. Series, .. Values.Select(value => value.Column), .. Filters.Select(filter => filter.Column)])
            .Where(column => column != (Quality?.Column ?? Status) && column is not { Kind: CellKind.Missing, Titles.Count: 0 }).ToList() is [_, ..] unused)
        {
            yield return ("not used", Column.List(unused));
        }
    }

    // As historians export tags that are sampled apart: time, value, time, value.
    private static bool HasTimeForEachValue(Table table)
    {
        int[] dates = [.. table.OfKind(CellKind.Date).Select(column => column.Index)];
        return table.Shape is not null && dates.Length > 1
            && dates.Zip(dates[1..], (left, right) => right - left).Distinct().Count() == 1
            && dates.All(date => table.Columns.ElementAtOrDefault(date + 1)?.Kind == CellKind.Number);
    }

    private static string FormOf(TimeColumns time) => (time.Form, time.Order) switch
    {
        (TimeForm.Epoch, _) => ", counted from 1970",
        (TimeForm.SerialDays, _) => ", in a spreadsheet's days",
        (TimeForm.Written, DateOrder.Dmy) => ", day first",
        (TimeForm.Written, DateOrder.Mdy) => ", month first",
        _ => "",
    };
}
