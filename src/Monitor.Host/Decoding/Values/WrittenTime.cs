namespace Monitor.Host.Decoding.Values;

/// <summary>A time as it was written: in UTC where the text gave a zone, else on some local clock.</summary>
internal readonly record struct WrittenTime(long Ticks, bool IsUtc)
{
    /// <summary>Those of <see cref="DateTime.MaxValue"/>.</summary>
    public const long LastTicks = (3_652_059 * TimeSpan.TicksPerDay) - 1;

    /// <summary>Whether it can be moved to any zone and still be a <see cref="DateTime"/>.</summary>
    public bool IsInRange => Ticks is >= 2 * TimeSpan.TicksPerDay and <= LastTicks - (2 * TimeSpan.TicksPerDay);

    public static bool TryDate(int year, int month, int day, out long ticks)
    {
        bool exists = year is >= 1 and <= 9999 && month is >= 1 and <= 12 && day >= 1 && (day <= 28 || day <= DateTime.DaysInMonth(year, month));
        ticks = exists ? new DateTime(year, month, day).Ticks : 0;
        return exists;
    }
}
