using Monitor.Host.Decoding;
using Monitor.Host.Decoding.Values;
using Monitor.Host.Files.Cells;
using Monitor.Host.Files.Layout;
using Monitor.Host.Files.Rows;

namespace Monitor.Host.Files;

/// <summary>Decides what becomes of a key of JSON that the first records lack.</summary>
internal sealed class LateKeys(TableLayout layout, List<string> warnings)
{
    private readonly bool isJson = layout.Table.Shape is null;
    private int known = layout.Table.Columns.Count;
    private bool hasWarned;

    public bool AreIn(IRowReader row) => isJson && row.Count > known;

    /// <summary>Those of the row's new keys that hold values.</summary>
    public List<ValueColumn> Take(IRowReader row)
    {
        List<ValueColumn> values = [];
        SampleRow sample = new(row.Line, [.. Enumerable.Range(0, row.Count).Select(column => row[column].ToString())]);
        for (; known < row.Count; known++)
        {
            var column = new Column(known, [layout.Table.KeyAt(known)], [sample]);
            bool namesSeries = ColumnWords.Series.Contains(column.Key) || (column.Kind == CellKind.Text && ColumnWords.Source.Contains(column.Key));
            if (layout.TakesEveryNumber && !namesSeries && column.Kind is CellKind.Number or CellKind.Missing && !TimeSigns.HoldsTimes(column))
            {
                values.Add(new ValueColumn(column, NumberStyle.Of(column.Cells, DecimalMark.Point), layout.Values[0].Time));
            }
            else if (!hasWarned && (namesSeries || (layout.Values[0].Time is null && ColumnWords.Time.Contains(column.Key))))
            {
                hasWarned = true;
                warnings.Add($"the key {Excerpt.Of(column.Name)} first appears on line {row.Line}, too late to be used. Read the records from there on as a file of their own.");
            }
        }

        return values;
    }
}
