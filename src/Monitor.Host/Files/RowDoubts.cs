using System.Globalization;
using Monitor.Host.Decoding;
using Monitor.Host.Decoding.Values;
using Monitor.Host.Files.Layout;
using Monitor.Host.Files.Rows;

namespace Monitor.Host.Files;

/// <summary>Checks every row against what the first rows suggested, and warns once of each kind of doubt.</summary>
internal sealed class RowDoubts(TableLayout layout, List<string> warnings)
{
    private Column[] constant = layout.Constant;
    private bool checksEpoch = layout.Values[0].Time is { Form: TimeForm.Epoch, Unit: TimeUnit.Auto } time && TimeSigns.IsEpoch(time.First);
    private bool checksStatus = true;
    private bool checksSentinel = true;

    public bool ChecksRows => checksEpoch || constant.Length > 0;

    public void SeeRow(IRowReader row, long ticks)
    {
        if (checksEpoch && ticks != 0 && !EpochTime.IsPlausible(ticks))
        {
            checksEpoch = false;
            warnings.Add(string.Create(CultureInfo.InvariantCulture, $"the time on line {row.Line} is read as {new DateTime(ticks):yyyy-MM-dd}. If that is wrong, give --time-unit."));
        }

        foreach (var column in constant)
        {
            if (row[column.Index] is { IsEmpty: false } cell && !cell.SequenceEqual(column.Cells[0]))
            {
                constant = [];
                warnings.Add($"{column} first changes on line {row.Line}, and is not used. If it is part of the series' name, give --series for each part.");
                break;
            }
        }
    }

    /// <summary>Takes a value that is used.</summary>
    public void SeeValue(IRowReader row, double value, StatusColumn? status)
    {
        if (checksSentinel && value is -999 or -999.25 or -999.9 or -999.99 or -9999 or -9999.9 or -9999.99 or -99999 or -999999 or -32768)
        {
            checksSentinel = false;
            warnings.Add(string.Create(CultureInfo.InvariantCulture, $"{value} on line {row.Line} is taken as a value. If it stands for none, give --missing-values={value}."));
        }

        if (checksStatus && status is { Column: var column } && status.IsUnknown(row[column.Index]))
        {
            checksStatus = false;
            warnings.Add($"{Excerpt.Of(row[column.Index])} in {column}, first on line {row.Line}, is taken as good. If it is not, set fields.quality and good_quality in a --config.");
        }
    }

    public void SeeEnd(TableEnd end)
    {
        if (end.Line > 0)
        {
            warnings.Add($"another table begins on line {end.Line}, and nothing from there on is read. Read each table from a file of its own.");
        }

        if (end.JoinedAt > 0)
        {
            warnings.Add($"the rows below the title on line {end.JoinedAt} are added to those above. If they are another table, read each from a file of its own.");
        }
    }
}
