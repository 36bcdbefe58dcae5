namespace Monitor.Detectors.Streaming.Scale;

/// <summary>Turns times into those of a zone, and asks the zone only once in a while.</summary>
internal struct LocalClock(TimeZoneInfo zone)
{
    // Zones change their offset on a quarter hour.
    private const long OffsetHolds = 15 * TimeSpan.TicksPerMinute;

    private long period = -1;
    private long offset;

    public long ToLocal(long ticks)
    {
        if (ticks / OffsetHolds != period)
        {
            period = ticks / OffsetHolds;
            offset = zone.GetUtcOffset(new DateTime(period * OffsetHolds, DateTimeKind.Utc)).Ticks;
        }

        return Math.Max(0, ticks + offset);
    }
}
