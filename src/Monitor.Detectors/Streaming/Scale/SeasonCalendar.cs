namespace Monitor.Detectors.Streaming.Scale;

/// <summary>Says in which slot of its cycle a value falls: by its index, or by the local clock.</summary>
internal sealed class SeasonCalendar(Extent season, TimeZoneInfo zone)
{
    // Quarter hours of a day and half hours of a week: shifts and markets keep to them.
    private const int SlotsOfDay = 96;
    private const int SlotsOfWeek = 336;

    // A counted cycle gets slots of several values, which are learnt in fewer cycles, unless it is short.
    private const int ValuesPerSlot = 8;
    private const int ShortCycle = 48;

    private LocalClock clock = new(zone);

    public int Slots { get; } = season.Count is { } count
        ? (int)Math.Clamp(count / ValuesPerSlot, Math.Min(count, ShortCycle), SlotsOfWeek)
        : season.Duration <= TimeSpan.FromDays(1) ? SlotsOfDay : SlotsOfWeek;

    /// <summary>The slots that have passed since the start of time, or null for a duration on a value without a time.</summary>
    public long? VisitOf(long index, DateTime? time)
    {
        if (season.Count is { } count)
        {
            return (index / count * Slots) + (index % count * Slots / count);
        }

        if (time is not { Ticks: var ticks } || season.Duration is not { Ticks: var period })
        {
            return null;
        }

        var (cycles, rest) = Math.DivRem(clock.ToLocal(ticks), period);
        return (cycles * Slots) + (rest / (1 + ((period - 1) / Slots)));
    }
}
