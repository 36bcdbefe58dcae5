using Monitor.Host.Decoding.Values;
using Monitor.Host.Files.Layout;
using Monitor.Host.Files.Rows;

namespace Monitor.Host.Files;

/// <summary>Gives the rows of a table their times in UTC.</summary>
internal sealed class RowClock(TimeColumns columns, TimeZoneInfo zone)
{
    private readonly LocalClock clock = new(columns.Zone ?? zone);
    private readonly bool isUtc = (columns.Zone ?? zone).HasSameRules(TimeZoneInfo.Utc);
    private long previous;
    private long days;
    private bool runsBackwards;

    public TimeColumns Columns { get; } = columns;

    /// <summary>Zero where the row has no usable time.</summary>
    public long Read(IRowReader row)
    {
        if (!Columns.TryRead(row, out var time))
        {
            return 0;
        }

        if (Columns.Form == TimeForm.ClockAlone)
        {
            days += previous == 0 ? 0 : (long)Math.Round((double)(previous - time.Ticks - (days * TimeSpan.TicksPerDay)) / TimeSpan.TicksPerDay, MidpointRounding.ToEven);
            return previous = Math.Clamp(time.Ticks + (Math.Clamp(days, -100_000, 100_000) * TimeSpan.TicksPerDay), 1, DateTime.MaxValue.Ticks);
        }

        if (time.IsUtc || isUtc)
        {
            return time.Ticks;
        }

        // In the hour that a clock shows twice, the one that keeps time running the same way.
        var (first, second) = clock.Meanings(time);
        long ticks = first == second || previous == 0 ? first.Ticks
            : runsBackwards ? (second.Ticks <= previous ? second : first).Ticks
            : (first.Ticks >= previous ? first : second).Ticks;
        runsBackwards = ticks == previous || previous == 0 ? runsBackwards : ticks < previous && (runsBackwards || previous - ticks < TimeSpan.TicksPerDay);
        return previous = ticks;
    }
}
