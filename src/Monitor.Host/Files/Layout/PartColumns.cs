using System.Text.RegularExpressions;
using Monitor.Host.Decoding;
using Monitor.Host.Decoding.Values;
using Monitor.Host.Files.Cells;

namespace Monitor.Host.Files.Layout;

/// <summary>Finds the columns of a production line's export that the flags ought to name: the number of the subgroup, and the kind of part.</summary>
internal static partial class PartColumns
{
    private const int FewestSubgroups = 8;
    private const int LargestSubgroup = 25;
    private const int MostRows = 20_000;
    private const int MostKinds = 200;

    // The kinds explain the values if they leave less than this share of their variance.
    private const double UnexplainedShare = 0.2;

    /// <summary>A column that numbers subgroups of one size, or null.</summary>
    public static (Column Column, int Size)? Subgroups(TableLayout layout)
    {
        foreach (var column in layout.Table.Columns.Where(column => NamesSubgroup().IsMatch(column.Key) && layout.Series.Count == 0))
        {
            // The sample may end within a subgroup.
            int size = column.Cells.TakeWhile(cell => cell == column.Cells[0]).Count();
            if (size is >= 2 and <= LargestSubgroup && column.Cells.Chunk(size).ToList() is { Count: >= FewestSubgroups } groups
                && groups.TrueForAll(group => group.Distinct().Count() == 1) && groups.DistinctBy(group => group[0]).Count() == groups.Count)
            {
                return (column, size);
            }
        }

        return null;
    }

    /// <summary>A warning of a column that is named like a kind of part and that sets the level of the values, or null.</summary>
    public static string? Changeovers(TableLayout layout)
    {
        var kind = layout.Table.Columns.Except(layout.Series).FirstOrDefault(column => NamesPart().IsMatch(column.Key) && (column.Kind == CellKind.Text || column.IsWhole) && column.Repeats);
        var value = layout.Values.Select(value => value.Column).FirstOrDefault(column => column != kind && !column.IsWhole && column.Kind == CellKind.Number);
        if (kind is null || value is null || !Explains(layout, kind, value))
        {
            return null;
        }

        string flags = string.Join(' ', layout.Series.Append(kind).OrderBy(column => column.Index).Select(column => $"--series {FlagFor(column)}"));
        return $"the values change their level with {kind}, so each changeover would look like trouble. To watch each kind of part on its own, give {flags}.";
    }

    private static string FlagFor(Column column) => Excerpt.Of(column.Titles.Count > 0 ? column.Name : $"{column.Index + 1}");

    private static bool Explains(TableLayout layout, Column kind, Column value)
    {
        // The first changeover may come long after the rows that the layout was chosen from.
        List<(string Series, string Kind, double Value)> rows = [];
        int seen = 0;
        layout.Table.Scan(row =>
        {
            if (PlainNumber.TryParse(row[value.Index].ToString().Replace(',', '.'), out double number) && double.IsFinite(number))
            {
                rows.Add((string.Join('\0', layout.Series.Select(column => row[column.Index].ToString())), row[kind.Index].ToString(), number));
            }

            return ++seen < MostRows;
        });

        double SquaresAround<TKey>(Func<(string Series, string Kind, double Value), TKey> key) =>
            rows.GroupBy(key, row => row.Value).Sum(group => group.Average() is var mean ? group.Sum(number => (number - mean) * (number - mean)) : 0);

        int kinds = rows.DistinctBy(row => row.Kind).Count();
        return kinds is > 1 and <= MostKinds && rows.DistinctBy(row => (row.Series, row.Kind)).Count() * FewestSubgroups <= rows.Count
            && SquaresAround(row => (row.Series, row.Kind)) < UnexplainedShare * SquaresAround(row => row.Series);
    }

    [GeneratedRegex("^(?:sample|subgroup|group|stichprobe|untergruppe)(?:id|no|nr|num|number)?$")]
    private static partial Regex NamesSubgroup();

    [GeneratedRegex("^(?:part|product|article|artikel|teile?|item|sku|pn|model|variant|recipe|material|grade|type|drawing|nominal|target)(?:id|no|nr|num|number|nummer|name|code|type)?$")]
    private static partial Regex NamesPart();
}
