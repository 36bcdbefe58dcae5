using System.Runtime.InteropServices;
using Monitor.Host.Decoding.Values;
using Monitor.Host.Files.Cells;
using Monitor.Host.Files.Rows;

namespace Monitor.Host.Files.Layout;

internal enum TimeForm
{
    /// <summary>A date in words or digits, perhaps with a time.</summary>
    Written,

    Epoch,

    /// <summary>Days since the end of 1899, as spreadsheets count.</summary>
    SerialDays,

    /// <summary>A year, perhaps with a fraction.</summary>
    Year,

    /// <summary>Such as 202401.</summary>
    YearAndMonth,

    /// <summary>Columns for the year, month, day, hour, minute and second, as far as they go.</summary>
    Parts,

    ClockAlone,
}

/// <summary>The column or columns that give a row its time.</summary>
/// <param name="Form">How the first is written.</param>
/// <param name="Columns">Unless they are parts, a second one has the time of day.</param>
internal sealed record TimeColumns(TimeForm Form, Column[] Columns)
{
    private static readonly long SerialStart = new DateTime(1899, 12, 30).Ticks;

    public DateOrder Order { get; init; }

    public TimeUnit Unit { get; init; }

    /// <summary>For a time of day that is a bare number: 2 for hours, 4 for 0930, 6 for 093000 or 09.30.00.</summary>
    public int ClockDigits { get; init; }

    public bool TryRead(IRowReader row, out WrittenTime time)
    {
        var cell = row[Columns[0].Index];
        bool read = Form switch
        {
            TimeForm.Written => TryWritten(cell, out time),
            TimeForm.Epoch => TryEpoch(cell, out time),
            TimeForm.SerialDays => TrySerial(cell, out time),
            TimeForm.Year or TimeForm.YearAndMonth => TryYear(cell, out time),
            TimeForm.Parts => TryParts(row, out time),
            _ => TryAddClock(cell, new WrittenTime(DateTime.UnixEpoch.Ticks, IsUtc: true), out time),
        };
        return read && (Columns.Length == 1 || Form == TimeForm.Parts || TryAddClock(row[Columns[1].Index], time with { IsUtc = false }, out time)) && time.IsInRange;
    }

    private static bool TryNumber(ReadOnlySpan<char> cell, out double number) =>
        PlainNumber.TryParse(cell, out number) || (WrittenNumber.TrySplit(cell, out var written) && written.TryValue(DecimalMark.Comma, out number));

    private static bool TrySerial(ReadOnlySpan<char> cell, out WrittenTime time)
    {
        bool read = TryNumber(cell, out double days) && days is > 0 and < 1e6;
        time = new WrittenTime(read ? SerialStart + ((long)Math.Round(days * TimeSpan.MillisecondsPerDay / 10) * 10 * TimeSpan.TicksPerMillisecond) : 0, IsUtc: false);
        return read;
    }

    private bool TryYear(ReadOnlySpan<char> cell, out WrittenTime time)
    {
        bool read = TryNumber(cell, out double number) && number is > 0 and < 1e6;
        var (year, month) = Form == TimeForm.YearAndMonth ? Math.DivRem((int)number, 100) : ((int)number, 1);
        read &= WrittenTime.TryDate(year, month, 1, out long ticks);
        time = new WrittenTime(read ? ticks + ((long)(number % 1 * (DateTime.IsLeapYear(year) ? 366 : 365)) * TimeSpan.TicksPerDay) : 0, IsUtc: false);
        return read;
    }

    private bool TryWritten(ReadOnlySpan<char> cell, out WrittenTime time) =>
        IsoTime.TryParse(MemoryMarshal.Cast<char, ushort>(cell), out time) || (DateScanner.TryScan(cell, out var date) && date.TryResolve(Order, out time));

    private bool TryEpoch(ReadOnlySpan<char> cell, out WrittenTime time) => EpochTime.TryParse(MemoryMarshal.Cast<char, ushort>(cell), Unit, out time)
        || (TryNumber(cell, out double count) && EpochTime.TryConvert(count, Unit, out time))
        || IsoTime.TryParse(MemoryMarshal.Cast<char, ushort>(cell), out time);

    private bool TryParts(IRowReader row, out WrittenTime time)
    {
        time = default;
        Span<double> parts = [0, 1, 1, 0, 0, 0];
        for (int i = 0; i < Columns.Length; i++)
        {
            var cell = row[Columns[i].Index];
            if (i == 1 && DateWords.TryFind(cell, out var word) && word.Kind == DateWordKind.Month)
            {
                parts[i] = word.Number;
            }
            else if (!TryNumber(cell, out parts[i]) || !(parts[i] >= 0 && parts[i] <= (i == 0 ? 9999 : i == 3 ? 24 : 60)))
            {
                return false;
            }
        }

        bool exists = WrittenTime.TryDate((int)parts[0], (int)parts[1], (int)parts[2], out long ticks);
        time = new WrittenTime(ticks + (long)Math.Round(((parts[3] * 3600) + (parts[4] * 60) + parts[5]) * TimeSpan.TicksPerSecond), IsUtc: false);
        return exists;
    }

    private bool TryAddClock(ReadOnlySpan<char> cell, WrittenTime day, out WrittenTime time)
    {
        time = default;
        long midnight = day.Ticks - (day.Ticks % TimeSpan.TicksPerDay);
        if (ClockDigits > 0 && int.TryParse(cell.Contains('.') ? cell.ToString().Replace(".", "", StringComparison.Ordinal) : cell, out int digits))
        {
            digits *= ClockDigits == 2 ? 10_000 : ClockDigits == 4 ? 100 : 1;
            time = day with { Ticks = midnight + new TimeSpan(digits / 10_000, digits / 100 % 100, digits % 100).Ticks };
            return digits is >= 0 and <= 240_000 && digits / 100 % 100 < 60 && digits % 100 < 60;
        }

        if (!DateScanner.TryScan(cell, out var clock) || !clock.IsClockAlone || !clock.TryClock(out long ticks))
        {
            return false;
        }

        time = new WrittenTime(midnight + ticks - (clock.Offset ?? 0), day.IsUtc || clock.Offset is not null);
        return true;
    }
}
