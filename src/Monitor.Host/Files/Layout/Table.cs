using Monitor.Host.Configuration;
using Monitor.Host.Decoding;
using Monitor.Host.Files.Cells;
using Monitor.Host.Files.Documents;
using Monitor.Host.Files.Rows;
using Monitor.Host.Files.Text;
using Monitor.Sinks.Events;

namespace Monitor.Host.Files.Layout;

/// <summary>A file as rows and named columns, whether it is separated text or JSON.</summary>
internal sealed class Table
{
    private const int SampleRows = 1000;
    private const int FewestInTable = 3;

    private readonly Dictionary<string, int> keys = [];

    private Table(InputFile file, char? separator) => (File, Separator) = (file, separator);

    public InputFile File { get; }

    /// <summary>Null for JSON.</summary>
    public char? Separator { get; }

    public TableShape? Shape { get; private set; }

    public IReadOnlyList<Column> Columns { get; private set; } = [];

    /// <summary>The first rows of data.</summary>
    public IReadOnlyList<SampleRow> Sample { get; private set; } = [];

    public long FirstDataLine => Shape is null ? 1 : Sample[0].Line;

    /// <summary>Whether the records of JSON stand within larger ones.</summary>
    public bool IsUnwrapped { get; private init; }

    public static Table Read(InputFile file, ReadOptions options)
    {
        bool isJson = options.Separator is null && RecordReader.LooksLikeJson(file.Start);
        var table = new Table(file, isJson ? null : options.Separator ?? SeparatorChoice.Of(file, options)) { IsUnwrapped = isJson && UnwrappedRecords.AreIn(file) };
        using var rows = table.OpenRows();
        var sample = SampleRow.Take(rows, SampleRows);
        if (isJson)
        {
            table.Sample = sample.Count > 0 ? sample : throw file.Error(rows.Line, rows.Fault ?? "there is no valid JSON record up to here.");
            table.Columns = [.. table.keys.Select(key => new Column(key.Value, key.Key == Column.NameAt(key.Value) ? [] : [key.Key], sample))];
            return table;
        }

        table.Shape = new TableShape(sample, options.HeaderLine);
        table.Sample = table.Shape is { Width: > 0, Data: [_, ..] data } ? FirstTable(data) : throw file.Error(sample.Count < 2 ? "it has no rows of data."
            : $"no numbers were found; line {sample[^1].Line} begins {Excerpt.Of(sample[^1][0])}. If the columns are split in an unusual way, give --separator.");
        table.Columns = options.HeaderLine > 0 && table.Shape.Header is null
            ? throw file.Error(options.HeaderLine.Value, "--header names this line, but it is empty.")
            : HeaderNames.Columns(table.Shape, table.Sample, file);
        return options.HeaderLine is null && table.Shape.Header is null && table.StartsWithCodes()
            ? throw file.Error(
                table.FirstDataLine, $"these numbers lie far outside their columns. If they are a header, give --header {table.FirstDataLine}; if they are values, give --header none.")
            : table;
    }

    /// <summary>The rows from the start of the file. A reader opened before must not be used again.</summary>
    public IRowReader OpenRows(bool forTheLastTime = false) => Separator is { } separator
        ? new CsvRows(File.OpenText(forTheLastTime), separator)
        : new JsonRows(IsUnwrapped ? new UnwrappedRecords(File, forTheLastTime) : RecordReader.Of(File, MessageLimits.DefaultRecordBytes, forTheLastTime), keys);

    /// <summary>The key of JSON that has this place among the columns, also if it came after the first rows.</summary>
    public string KeyAt(int index) => keys.First(key => key.Value == index).Key;

    /// <summary>Goes through all rows of data, for what the first rows do not settle, until the visitor gives false.</summary>
    public void Scan(Func<IRowReader, bool> visit)
    {
        using var rows = OpenRows();
        while (rows.MoveNext() && (rows.Line < FirstDataLine || rows.Fault is not null || visit(rows)))
        {
        }
    }

    /// <summary>A column by its name, else by its number from 1.</summary>
    public Column? Find(string name) => Columns.FirstOrDefault(column => column.Name == name)
        ?? Columns.FirstOrDefault(column => column.Name.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase))
        ?? (int.TryParse(name, out int number) ? Columns.ElementAtOrDefault(number - 1) : null)
        ?? (Columns.Where(column => column.Key.Length > 0 && column.Key == ColumnWords.KeyOf(name)).ToList() is [var only] ? only : null);

    public Column Require(string name, string flag) => Find(name) ?? throw new UsageException(Spelling.Printable(
        $"{flag}: {File.Name} has no column {Excerpt.Of(name)}. Its {Columns.Count} columns are {Column.List(Columns)}."));

    public IEnumerable<Column> OfKind(CellKind kind) => Columns.Where(column => column.Kind == kind);

    /// <summary>How many of the first rows have the same cells in these columns as an earlier one.</summary>
    public int Clashes(Column[] columns) => Sample.Count - Sample.DistinctBy(row => string.Join('\0', columns.Select(column => row[column.Index]))).Count();

    public bool SharesTimes(Column[] columns) => 5 * Clashes(columns) >= 2 * Sample.Count;

    // What follows a title and a header may be another table, which must not sway how this one is read.
    private static List<SampleRow> FirstTable(List<SampleRow> data) => data[..Enumerable.Range(0, data.Count - 1).FirstOrDefault(
        i => i >= FewestInTable && data[i] is { HasData: false, Filled: 1 } && data[i + 1] is { HasData: false, Filled: > 1 }, data.Count)];

    // A header may consist of codes. A logger's first row of zeros is none.
    private bool StartsWithCodes()
    {
        static bool StartsFarOutside(Column column) => column.Numbers.Count > 10 && column.Numbers[0] is not 0 and var first
            && (column.Numbers.Skip(1).Min(), column.Numbers.Skip(1).Max()) is var (least, most) && Math.Max(least - first, first - most) > 3 * (most - least);

        return Sample[0].Cells.All(cell => cell.All(char.IsAsciiDigit)) && Columns.Count(StartsFarOutside) is > 1 and var far && 2 * far > Columns.Count;
    }
}
