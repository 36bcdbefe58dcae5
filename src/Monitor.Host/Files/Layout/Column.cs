using Monitor.Host.Decoding;
using Monitor.Host.Decoding.Values;
using Monitor.Host.Files.Cells;

namespace Monitor.Host.Files.Layout;

/// <summary>A column, with what the table's first rows hold in it.</summary>
internal sealed class Column
{
    /// <param name="index">Its place, from 0.</param>
    /// <param name="titles">What the header's rows call it.</param>
    /// <param name="rows">The first rows of data.</param>
    public Column(int index, IReadOnlyList<string> titles, IReadOnlyList<SampleRow> rows)
    {
        (Index, Titles, Kind) = (index, titles, KindOf(index, rows));
        Name = titles.Count > 0 ? string.Join(' ', titles) : NameAt(index);
        Key = titles.Count > 0 ? ColumnWords.KeyOf(Name) : "";
        Cells = [.. rows.Where(row => row.KindAt(index) == Kind).Select(row => row[index])];
        Numbers = Kind == CellKind.Number ? [.. Cells.Select(cell => PlainNumber.TryParse(cell.Replace(',', '.'), out double number) ? number : double.NaN)] : [];
    }

    public int Index { get; }

    public IReadOnlyList<string> Titles { get; }

    public string Name { get; set; }

    /// <summary>Empty where the column has no title.</summary>
    public string Key { get; }

    /// <summary>That of most of its cells that are not missing.</summary>
    public CellKind Kind { get; }

    /// <summary>Its first cells of that kind.</summary>
    public IReadOnlyList<string> Cells { get; }

    /// <summary>Those cells, roughly read: good for telling counters and times from measurements, and for nothing else.</summary>
    public IReadOnlyList<double> Numbers { get; }

    public bool IsWhole => Numbers.Count > 0 && Numbers.All(double.IsInteger);

    public bool Repeats => Cells.Distinct().Count() < Cells.Count;

    public bool IsMonotone => Numbers.Count > 1 && Numbers[0] != Numbers[^1] && (Steps.All(step => step >= 0) || Steps.All(step => step <= 0));

    public bool CountsRows => Numbers.Count > 2 && IsWhole && (Steps.All(step => step == 1) || Steps.All(step => step == -1));

    /// <summary>Whether a few values come round again and again in the same order.</summary>
    public bool GoesInTurns => Cells.Distinct().Count() is > 1 and <= 64 and var kinds && Cells.Count >= 3 * kinds
        && 10 * Cells.Zip(Cells.Skip(kinds)).Count(pair => pair.First == pair.Second) >= 8 * (Cells.Count - kinds) && Steps.Count(step => step == 0) * 10 < Cells.Count;

    /// <summary>Allows for a new start with each series of a long table.</summary>
    public bool MostlyRunsOneWay => Steps.Count(step => step > 0) is var up && Steps.Count(step => step < 0) is var down && 5 * Math.Min(up, down) < Math.Max(up, down);

    /// <summary>Whether most steps that are not zero have one size.</summary>
    public bool HasUsualStep => Numbers.Count > 2 && MedianStep is var usual && 2 * Steps.Count(step => Math.Abs(step) == usual) > Steps.Count(step => step != 0);

    /// <summary>The size of the middle one of the steps that are not zero; NaN if there is none.</summary>
    public double MedianStep => Steps.Where(step => step != 0).Select(Math.Abs).Order().ToList() is [_, ..] sizes ? sizes[sizes.Count / 2] : double.NaN;

    private IEnumerable<double> Steps => Numbers.Zip(Numbers.Skip(1), (before, after) => after - before);

    public static string NameAt(int index) => $"column {index + 1}";

    public static CellKind KindOf(int index, IEnumerable<SampleRow> rows) => rows.Select(row => row.KindAt(index)).Where(kind => kind != CellKind.Missing)
        .CountBy(kind => kind).OrderByDescending(kind => kind.Value).ThenBy(kind => kind.Key).FirstOrDefault().Key;

    /// <summary>Names in quotes, for a message.</summary>
    public static string List(IEnumerable<Column> columns)
    {
        const int MostShown = 12;
        List<Column> all = [.. columns];
        return string.Join(", ", all.Take(MostShown)) + (all.Count > MostShown ? $" and {all.Count - MostShown} more" : "");
    }

    /// <summary>Whether nine in ten of its numbers lie in this range: a few may be zeros or slips.</summary>
    public bool LiesIn(double low, double high) => Numbers.Count > 0 && 10 * Numbers.Count(number => number >= low && number <= high) >= 9 * Numbers.Count;

    public override string ToString() => Titles.Count > 0 ? Excerpt.Of(Name) : Name;
}
