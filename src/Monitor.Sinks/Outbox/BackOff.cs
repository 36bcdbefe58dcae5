namespace Monitor.Sinks.Outbox;

/// <summary>How long a sink waits after a failure. The wait is partly random, so that instances which failed together do not come back together.</summary>
internal static class BackOff
{
    private static readonly TimeSpan First = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan Longest = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan LongestAsked = TimeSpan.FromMinutes(15);

    /// <param name="earlierFailures">How many failures in a row came before this one.</param>
    /// <param name="asked">The wait that the receiver has asked for, which is never cut short within its limit.</param>
    /// <param name="random">The source of the jitter.</param>
    public static TimeSpan After(int earlierFailures, TimeSpan? asked, Random random)
    {
        long most = Math.Min(First.Ticks << Math.Min(earlierFailures, 16), Longest.Ticks);
        long least = Math.Clamp(asked?.Ticks ?? 0, most / 2, LongestAsked.Ticks);
        return TimeSpan.FromTicks(least + random.NextInt64(most / 2));
    }
}
