using System.Runtime.InteropServices;
using Monitor.Host.Decoding.Times;
using Monitor.Host.Decoding.Values;
using Monitor.Host.Files.Cells;
using Monitor.Host.Files.Rows;

namespace Monitor.Host.Files.Layout;

internal enum TimeForm
{
    /// <summary>A date in words or digits, perhaps with a time.</summary>
    Written,

    Epoch,

    /// <summary>In a <see cref="TimeFormat"/>, given or found.</summary>
    Formatted,

    /// <summary>A year, perhaps with a fraction.</summary>
    Year,

    /// <summary>Such as 202401.</summary>
    YearAndMonth,

    ClockAlone,
}

/// <summary>The column or columns that give a row its time.</summary>
/// <param name="Form">How the first is written.</param>
/// <param name="First">The first.</param>
/// <param name="Parts">Those that add to it, from the largest unit to the smallest.</param>
internal sealed record TimeColumns(TimeForm Form, Column First, TimePart[] Parts)
{
    public Column[] Columns => [First, .. Parts.Select(part => part.Column)];

    public DateOrder Order { get; init; }

    public TimeUnit Unit { get; init; }

    public TimeFormat? Format { get; init; }

    /// <summary>The zone that the header names.</summary>
    public TimeZoneInfo? Zone { get; init; }

    public bool TryRead(IRowReader row, out WrittenTime time)
    {
        var cell = row[First.Index];
        bool read = Form switch
        {
            TimeForm.Written => TryWritten(cell, out time),
            TimeForm.Epoch => TryEpoch(cell, out time),
            TimeForm.Formatted => Format!.TryRead(Parts is [{ Kind: TimePartKind.Text }, ..] ? Joined(row) : cell, out time),
            TimeForm.Year or TimeForm.YearAndMonth => TryYear(cell, out time),
            _ => TimePart.TryAddClock(cell, new WrittenTime(DateTime.UnixEpoch.Ticks, IsUtc: true), out time),
        };
        foreach (var part in Parts)
        {
            read = read && time.IsInRange && part.TryAdd(row[part.Column.Index], ref time);
        }

        return read && time.IsInRange;
    }

    private string Joined(IRowReader row) => string.Join(' ', Columns.Select(column => row[column.Index].ToString()));

    private bool TryYear(ReadOnlySpan<char> cell, out WrittenTime time)
    {
        bool read = TimePart.TryNumber(cell, out double number) && number is > 0 and < 1e6;
        var (year, month) = Form == TimeForm.YearAndMonth ? Math.DivRem((int)number, 100) : ((int)number, 1);
        read &= WrittenTime.TryDate(year, month, 1, out long ticks) && (Form == TimeForm.Year || year >= 1000);
        time = new WrittenTime(read ? ticks + ((long)(number % 1 * (DateTime.IsLeapYear(year) ? 366 : 365)) * TimeSpan.TicksPerDay) : 0, IsUtc: false);
        return read;
    }

    private bool TryWritten(ReadOnlySpan<char> cell, out WrittenTime time) => IsoTime.TryParse(MemoryMarshal.Cast<char, ushort>(cell), out time) || TryOtherwise(cell, out time);

    // A source that was reconfigured may go from dates to counts, or back.
    private bool TryOtherwise(ReadOnlySpan<char> cell, out WrittenTime time) => (DateScanner.TryScan(cell, out var date) && date.TryResolve(Order, out time))
        || (EpochTime.TryParse(MemoryMarshal.Cast<char, ushort>(cell), Unit, out time) && EpochTime.IsPlausible(time.Ticks) && First.Kind != CellKind.Number);

    private bool TryEpoch(ReadOnlySpan<char> cell, out WrittenTime time) => EpochTime.TryParse(MemoryMarshal.Cast<char, ushort>(cell), Unit, out time)
        || (TimePart.TryNumber(cell, out double count) && EpochTime.TryConvert(count, Unit, out time))
        || IsoTime.TryParse(MemoryMarshal.Cast<char, ushort>(cell), out time);
}
