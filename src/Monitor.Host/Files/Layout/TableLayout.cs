using Monitor.Host.Decoding.Json;
using Monitor.Host.Decoding.Times;
using Monitor.Host.Decoding.Values;
using Monitor.Host.Files.Cells;

namespace Monitor.Host.Files.Layout;

/// <summary>A column of values, with how they are written and where their times and their status are.</summary>
internal sealed record ValueColumn(Column Column, NumberStyle Style, TimeColumns? Time, StatusColumn? Status = null);

/// <summary>What each column of a table is for.</summary>
internal sealed class TableLayout
{
    public TableLayout(Table table, ReadOptions options, List<string> warnings)
    {
        Table = table;
        var times = new TimeChoice(table, options, warnings);
        var time = times.Choose();
        Series = SeriesChoice.Of(table, options, time, warnings);

        var ownTimes = options.TimeColumns.Count == 0 && HasTimeForEachValue(table) ? table.OfKind(CellKind.Date).Select(date => times.Describe(date, [])).ToList() : [];
        var mapping = options.Messages.Mapping;
        Quality = mapping.Quality is { } quality && table.Find(quality.Text) is { } flag ? (flag, new AllowedValues(mapping.GoodQuality, ignoreCase: true)) : null;
        var marks = new DecimalChoice(table, warnings);
        (var values, TakesEveryNumber) = ValueChoice.Of(table, options, [.. Series, .. time?.Columns ?? []]);
        var statuses = Quality is null ? StatusColumn.AllIn(table, values) : [];
        Values = [.. values.Select(column => new ValueColumn(
            column,
            NumberStyle.Of(column.Cells, options.DecimalMark ?? marks.Of(column)),
            ownTimes.FindLast(own => own.Columns[0].Index < column.Index) ?? time,
            statuses.FirstOrDefault(status => status.Serves(column, values, statuses.Count))))];

        AllowsEmptyNamePart = Series.Count > 1 && (options.SeriesColumns.Count > 0 || mapping.Series is not null);
        Constant = Series.Count == 0 || options.SeriesColumns.Count > 0 || mapping.Series is not null ? []
            : [.. table.OfKind(CellKind.Text).Except(Series).Where(column => SeriesChoice.MayName(column) && column.Cells.Distinct().Count() == 1)];
        Filters = [.. mapping.Where.Where(filter => table.Find(filter.Field.Text) is not null)
            .Select(filter => (table.Find(filter.Field.Text)!, new AllowedValues(filter.Allowed, ignoreCase: false)))];
    }

    public Table Table { get; }

    public List<Column> Series { get; }

    public ValueColumn[] Values { get; }

    public (Column Column, AllowedValues Allowed)? Quality { get; }

    /// <summary>Whether no flag or name has singled out the values, so that a key of JSON that comes late is one too.</summary>
    public bool TakesEveryNumber { get; }

    public bool AllowsEmptyNamePart { get; }

    /// <summary>Columns beside those of the name that could be part of it, but do not change in the first rows.</summary>
    public Column[] Constant { get; }

    public (Column Column, AllowedValues Allowed)[] Filters { get; }

    public bool HoldsPrices => Values.All(value => ValueChoice.IsPrice(value.Column, Table));

    /// <summary>How the table was understood, by subject.</summary>
    public IEnumerable<(string Subject, string Fact)> Describe()
    {
        yield return ("format", Table.Separator is not { } separator ? Table.IsUnwrapped ? "JSON records, from within a larger document" : "JSON records"
            : Table.Columns.Count == 1 ? "one value a line" : $"columns split by {SeparatorChoice.NameOf(separator)}");
        if (Table.Shape is { } shape)
        {
            yield return ("header", $"{(shape.Header is null ? "none" : $"line {shape.Header.Line}")}; the data begins on line {Table.FirstDataLine}");
        }

        List<Column> timeColumns = [.. Values.SelectMany(value => value.Time?.Columns ?? []).Distinct()];
        yield return ("time", Values[0].Time is { } time ? Column.List(timeColumns) + FormOf(time) + (time.Zone is { } zone ? $", in {zone.Id}" : "") : "none");
        yield return ("series", Series.Count > 0 ? $"named by {Column.List(Series)}" : "one for each column of values");
        yield return ("values", Column.List(Values.Select(value => value.Column)) + (Values.Any(value => value.Style.Mark == DecimalMark.Comma) ? ", with decimal commas" : ""));
        if (Table.Columns.Except([.. timeColumns, .. Series, .. Values.Select(value => value.Column), .. Filters.Select(filter => filter.Column)])
            .Where(column => column != Quality?.Column && Values.All(value => value.Status?.Column != column)
                && column is not { Kind: CellKind.Missing, Titles.Count: 0 }).ToList() is [_, ..] unused)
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
        (TimeForm.Formatted, _) => $", as {time.Format!.Description}",
        (TimeForm.Written, DateOrder.Dmy) => ", day first",
        (TimeForm.Written, DateOrder.Mdy) => ", month first",
        _ => "",
    };
}
