using Monitor.Host.Decoding.Values;
using Monitor.Host.Files.Cells;

namespace Monitor.Host.Files.Layout;

/// <summary>The column in which a historian marks bad readings, where no quality is configured.</summary>
internal sealed class StatusColumn
{
    // Classic OPC has 192 to 255 for good, 64 to 127 for uncertain and less for bad. OPC UA sets the highest of 32 bits for bad.
    private const int ClassicGood = 192;
    private const int ClassicUncertain = 64;
    private const double UnifiedBad = 0x8000_0000;

    private readonly string usual;
    private readonly bool isClassic;
    private readonly bool isQuality;

    private StatusColumn(Column column)
    {
        (Column, isClassic, isQuality) = (column, IsClassic(column), !column.Key.StartsWith("status", StringComparison.Ordinal));
        usual = column.Cells.CountBy(cell => cell).OrderByDescending(cell => cell.Value).FirstOrDefault().Key ?? "";
    }

    public Column Column { get; }

    public static bool IsClassic(Column column) => (ColumnWords.Quality.Contains(column.Key) || column.Key.EndsWith("quality", StringComparison.Ordinal))
        && column.IsWhole && column.Numbers.Max() <= byte.MaxValue && 4 * column.Numbers.Count(code => code == ClassicGood) >= column.Numbers.Count;

    public static List<StatusColumn> AllIn(Table table, List<Column> values) => [.. table.Columns.Except(values)
        .Where(column => ColumnWords.Quality.Contains(column.Key)
            || (column.Key.EndsWith("quality", StringComparison.Ordinal) && values.Exists(value => value.Key + "quality" == column.Key)))
        .Select(column => new StatusColumn(column))];

    /// <summary>Among several values it is that of the one it is named after; else, as the table's only quality, that of all; else that of the one it follows.</summary>
    public bool Serves(Column value, List<Column> values, int statusCount) => values.Count == 1 || (!ColumnWords.Quality.Contains(Column.Key) ? Column.Key == value.Key + "quality"
        : statusCount == 1 ? isQuality || isClassic : Column.Index == value.Index + 1);

    /// <summary>A code that is neither known nor the usual one counts as bad only beside a zero, which then stands in for the value.</summary>
    public bool IsBad(ReadOnlySpan<char> cell, double value) => cell.StartsWith("bad", StringComparison.OrdinalIgnoreCase)
        || (Column.Kind == CellKind.Number && PlainNumber.TryParse(cell, out double code) && (isClassic ? code < ClassicUncertain : code >= UnifiedBad))
        || (isQuality && (cell.Equals("false", StringComparison.OrdinalIgnoreCase) || (value == 0 && IsUnknown(cell))));

    /// <summary>Whether a quality is not the usual one, and nothing says that it is good.</summary>
    public bool IsUnknown(ReadOnlySpan<char> cell) => isQuality && !cell.IsEmpty && !cell.SequenceEqual(usual) && !cell.StartsWith("good", StringComparison.OrdinalIgnoreCase)
        && !(isClassic && PlainNumber.TryParse(cell, out double code) && code >= ClassicGood);
}
