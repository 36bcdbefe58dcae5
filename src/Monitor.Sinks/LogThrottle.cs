namespace Monitor.Sinks;

/// <summary>Lets one kind of log message through at a limited rate.</summary>
internal sealed class LogThrottle(TimeProvider time, TimeSpan? pause = null)
{
    private readonly Lock gate = new();
    private readonly TimeSpan pause = pause ?? TimeSpan.FromSeconds(10);
    private long? lastAllowed;
    private long held;

    /// <param name="count">How many occurrences this message stands for: itself and those held back since the last.</param>
    public bool Allows(out long count)
    {
        lock (gate)
        {
            count = ++held;
            if (lastAllowed is { } last && time.GetElapsedTime(last) < pause)
            {
                return false;
            }

            (lastAllowed, held) = (time.GetTimestamp(), 0);
            return true;
        }
    }
}
