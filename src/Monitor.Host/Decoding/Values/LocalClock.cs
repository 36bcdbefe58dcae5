using System.Runtime.CompilerServices;

namespace Monitor.Host.Decoding.Values;

/// <summary>Turns times without a zone into UTC. An instance serves one thread.</summary>
internal sealed class LocalClock(TimeZoneInfo zone)
{
    private readonly bool isUtc = zone.HasSameRules(TimeZoneInfo.Utc);
    private long day = -1;
    private long offsetBefore;
    private long offsetAfter;

    /// <param name="time">The time.</param>
    /// <param name="near">Settles the hour that a clock shows twice in autumn: the nearer one is meant. Without it, the first.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public DateTime ToUtc(WrittenTime time, DateTime? near) => time.IsUtc || isUtc ? Utc(time.Ticks) : NearerMeaning(time, near);

    /// <summary>Both moments at which the clock showed this time; they differ only in the hour that it repeats.</summary>
    public (DateTime First, DateTime Second) Meanings(WrittenTime time)
    {
        if (time.IsUtc || isUtc)
        {
            return (Utc(time.Ticks), Utc(time.Ticks));
        }

        if (time.Ticks / TimeSpan.TicksPerDay != day)
        {
            day = time.Ticks / TimeSpan.TicksPerDay;
            offsetBefore = OffsetAt((day - 1) * TimeSpan.TicksPerDay);
            offsetAfter = OffsetAt((day + 2) * TimeSpan.TicksPerDay);
        }

        long early = time.Ticks - offsetBefore, late = time.Ticks - offsetAfter;
        if (early == late || OffsetAt(late) != offsetAfter)
        {
            return (Utc(early), Utc(early));
        }

        return (Utc(OffsetAt(early) == offsetBefore ? early : late), Utc(late));
    }

    private static DateTime Utc(long ticks) => new(ticks, DateTimeKind.Utc);

    private DateTime NearerMeaning(WrittenTime time, DateTime? near)
    {
        var (first, second) = Meanings(time);
        return near is { } hint && (second - hint).Duration() < (first - hint).Duration() ? second : first;
    }

    private long OffsetAt(long utcTicks) => zone.GetUtcOffset(Utc(utcTicks)).Ticks;
}
