using System.Globalization;
using System.Runtime.CompilerServices;
using Monitor.Host.Decoding.Values;

namespace Monitor.Host.Decoding.Times;

/// <summary>The order of day, month and year in a date such as 01/02/03.</summary>
internal enum DateOrder
{
    Dmy,
    Mdy,
    Ymd,
}

/// <summary>The parts of a date as they were written. Which is the day is for the whole column to say.</summary>
internal struct WrittenDate
{
    /// <summary>Those of a date, then of a time that has no colons.</summary>
    public const int MostNumbers = 6;

    private const int FirstYearOfLastCentury = 50;

    private Numbers numbers;
    private Numbers lengths;
    private DateWordKind half;
    private bool isQuarter;
    private int dayOfYear;

    // The place of the number that follows a W.
    private int? weekAt;

    public int Count { get; private set; }

    /// <summary>The month, where it was given by name.</summary>
    public int Month { get; private set; }

    public (int Hour, int Minute, int Second)? Clock { get; set; }

    public long Fraction { get; set; }

    public long? Offset { get; set; }

    public bool HasUnclearZone { get; private set; }

    public bool HasDots { get; set; }

    /// <summary>Whether two numbers stand as in 2024-01, and not as in a decimal.</summary>
    public bool MayBeMonthAlone { get; set; }

    public readonly bool HasClock => Clock is not null || Count > 3;

    public readonly bool IsClockAlone => Count == 0 && Month == 0 && TryClock(out _);

    public readonly bool HasFullYear => lengths[0] == 4 || (Count > 0 && lengths[Math.Min(Count, 3) - 1] == 4);

    public readonly bool TellsItsOrder => lengths[0] == 4 || (HasFullYear && (Month != 0 || Count == 2)) || IsMonthAndPair || isQuarter;

    /// <summary>Such as Dec-22, which is read as a month of 2022 but could be a day without its year.</summary>
    public readonly bool IsMonthAndPair => Month != 0 && Count == 1 && lengths[0] == 2 && Clock is null;

    /// <summary>The year that two digits stand for.</summary>
    public static int FullYear(int pair) => pair + (pair < FirstYearOfLastCentury ? 2000 : 1900);

    /// <summary>The day of an ISO 8601 week, in which Monday is 1. False where the year has no such week.</summary>
    public static bool TryWeek(int year, int week, int day, out long ticks)
    {
        bool exists = year is > 1 and < 9999 && week >= 1 && week <= ISOWeek.GetWeeksInYear(year) && day is >= 1 and <= 7;
        ticks = exists ? ISOWeek.ToDateTime(year, week, (DayOfWeek)day).Ticks : 0;
        return exists;
    }

    public static bool TryDayOfYear(int year, int day, out long ticks)
    {
        bool exists = WrittenTime.TryDate(year, 1, 1, out ticks) && day >= 1 && day <= (DateTime.IsLeapYear(year) ? 366 : 365);
        ticks += exists ? (day - 1) * TimeSpan.TicksPerDay : 0;
        return exists;
    }

    public bool TryAddDayOfYear(int day)
    {
        dayOfYear = day;
        return day > 0 && numbers[0] is >= 1900 and < 2100;
    }

    public bool TryAdd(int number, int length)
    {
        if (Count == MostNumbers || length == 3)
        {
            return false;
        }

        (numbers[Count], lengths[Count]) = (number, length);
        Count++;
        return true;
    }

    public bool TryAdd(DateWordKind word, int number)
    {
        bool repeated = word == DateWordKind.Month && Month != 0;
        Month = word == DateWordKind.Month ? number : Month;
        half = word is DateWordKind.Morning or DateWordKind.Afternoon ? word : half;
        Offset = word == DateWordKind.Zone ? Offset ?? number * TimeSpan.TicksPerMinute : Offset;
        weekAt = word == DateWordKind.Week ? Count : weekAt;
        isQuarter |= word == DateWordKind.Quarter;
        MayBeMonthAlone |= word == DateWordKind.Quarter || (word == DateWordKind.MonthNumber && Count == 1);
        HasUnclearZone |= word == DateWordKind.UnclearZone;
        return !repeated;
    }

    /// <summary>A date whose own form tells its order, such as 2024/01/31 or 31 Jan 2024, is the same in every order.</summary>
    public readonly bool TryResolve(DateOrder order, out WrittenTime time)
    {
        bool valid = TryDay(order, out long ticks) & TryClock(out long clock);
        time = new WrittenTime(ticks + clock - (Offset ?? 0), IsUtc: Offset is not null);
        return valid && time.IsInRange;
    }

    private readonly bool TryDay(DateOrder order, out long ticks)
    {
        if (weekAt is { } week)
        {
            ticks = 0;
            return week <= 1 && Count is 2 or 3 && lengths[1 - week] == 4 && TryWeek(numbers[1 - week], numbers[week], Count == 3 ? numbers[2] : 1, out ticks);
        }

        var (year, month, day) = Month == 0 ? ArrangeNumbers(order) : ArrangeAroundName(order);
        return dayOfYear > 0 ? TryDayOfYear(numbers[0], dayOfYear, out ticks) && Count == 1 && Month == 0 : WrittenTime.TryDate(year, month, day, out ticks);
    }

    private readonly (int Year, int Month, int Day) ArrangeNumbers(DateOrder order) => Count switch
    {
        2 when MayBeMonthAlone && lengths[0] == 4 => (numbers[0], FirstMonthOf(numbers[1]), 1),
        2 when MayBeMonthAlone && lengths[1] == 4 => (numbers[1], FirstMonthOf(numbers[0]), 1),
        2 when isQuarter && (lengths[0], lengths[1]) is (1, 2) => (YearAt(1), FirstMonthOf(numbers[0]), 1),
        _ when Count < 3 || isQuarter || (Count > 3 && !HasFullYear) => default,
        _ when lengths[0] == 4 || (order == DateOrder.Ymd && !HasFullYear) => (YearAt(0), numbers[1], numbers[2]),
        _ when order == DateOrder.Dmy => (YearAt(2), numbers[1], numbers[0]),
        _ when order == DateOrder.Mdy => (YearAt(2), numbers[0], numbers[1]),
        _ => default,
    };

    private readonly (int Year, int Month, int Day) ArrangeAroundName(DateOrder order) => Count switch
    {
        1 when lengths[0] == 4 || IsMonthAndPair => (YearAt(0), Month, 1),
        2 when lengths[0] == 4 || (order == DateOrder.Ymd && !HasFullYear) => (YearAt(0), Month, numbers[1]),
        2 => (YearAt(1), Month, numbers[0]),
        _ => default,
    };

    private readonly int FirstMonthOf(int period) => isQuarter ? (3 * period) - 2 : period;

    private readonly int YearAt(int index) => lengths[index] switch
    {
        4 => numbers[index],
        2 => FullYear(numbers[index]),
        _ => 0,
    };

    public readonly bool TryClock(out long ticks)
    {
        var (hour, minute, second) = Clock ?? (numbers[3], numbers[4], numbers[5]);
        bool fitsHalf = half == DateWordKind.Filler || hour <= 12;
        hour = half == DateWordKind.Filler ? hour : (hour % 12) + (half == DateWordKind.Afternoon ? 12 : 0);
        ticks = (((hour * 3600L) + (minute * 60L) + second) * TimeSpan.TicksPerSecond) + Fraction;
        return fitsHalf && minute < 60 && second <= 60 && ticks <= TimeSpan.TicksPerDay && (Clock is null ? Count > 0 : Count <= 3);
    }

    [InlineArray(MostNumbers)]
    private struct Numbers
    {
        private int first;
    }
}
