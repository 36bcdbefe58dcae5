namespace Monitor.Host.Monitors;

/// <summary>The longest gap that a series has shown, which fades with a half-life of two months. Times are in ticks.</summary>
internal struct GapHistory
{
    /// <summary>A longer gap comes from a wrong clock, and would hide every silence for years.</summary>
    public const long LongestCredible = 400 * TimeSpan.TicksPerDay;

    // A weekend is 3.7 of a market's nights.
    private const int Margin = 4;
    private const int FewestGaps = 32;
    private const int WeeklyLoss = 13;
    private const long Week = 7 * TimeSpan.TicksPerDay;

    // A fast series that stalls for a moment has not stopped.
    private const long ShortestSilence = TimeSpan.TicksPerMinute;

    private long longest;
    private long fadedAt;
    private int gaps;

    /// <summary>The gap that is a silence; null until the series has shown its pace.</summary>
    public readonly long? Limit => gaps < FewestGaps ? null : Math.Max(ShortestSilence, Margin * longest);

    public static GapHistory Restore(BinaryReader reader) => new() { longest = reader.ReadInt64(), fadedAt = reader.ReadInt64(), gaps = reader.ReadByte() };

    public void Add(long gap, long now)
    {
        if (gap is <= 0 or > LongestCredible)
        {
            return;
        }

        if (Math.Abs(now - fadedAt) >= Week)
        {
            (longest, fadedAt) = (longest - (longest / WeeklyLoss), now);
        }

        (longest, gaps) = (Math.Max(longest, gap), Math.Min(gaps + 1, FewestGaps));
    }

    public readonly void Save(BinaryWriter writer)
    {
        writer.Write(longest);
        writer.Write(fadedAt);
        writer.Write((byte)gaps);
    }
}
