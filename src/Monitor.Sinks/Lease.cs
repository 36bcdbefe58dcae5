namespace Monitor.Sinks;

/// <summary>
/// An instance's permission to write for its partitions. It runs out while the process stands still, well before the group can give
/// those partitions to another, and only the group's word brings it back.
/// </summary>
internal sealed class Lease(TimeSpan length, TimeProvider time)
{
    public const string Lapsed = "this instance has stood still, and the group has not yet confirmed its partitions";

    // Null until the first extension: nothing is owned before that.
    private volatile Moment? extendedAt;

    public TimeSpan Length => length;

    // The steady clock stops while a machine is suspended, and the wall clock can be set back.
    public bool IsHeld => extendedAt is not { } last || (time.GetElapsedTime(last.Steady) < length && time.GetUtcNow() - last.Wall < length);

    /// <summary>Called many times within its length, by one thread.</summary>
    /// <param name="isStillMember">Asked only when the lease has run out.</param>
    public void Extend(Func<bool> isStillMember)
    {
        // Taken first, so that a freeze from here on outlasts the extension too.
        var now = new Moment(time.GetTimestamp(), time.GetUtcNow());
        if (IsHeld || isStillMember())
        {
            extendedAt = now;
        }
    }

    public void ThrowIfLapsed()
    {
        if (!IsHeld)
        {
            throw new IOException(Lapsed);
        }
    }

    private sealed record Moment(long Steady, DateTimeOffset Wall);
}
