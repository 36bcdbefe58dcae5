namespace Monitor.Host.Monitors;

/// <summary>
/// Says when to look for silent series, from the readings' own times: never the wall clock, so that a replay forgets what the daemon forgot.
/// </summary>
internal sealed class ExpiryClock(TimeSpan? forgetAfter)
{
    // The clock is the median of this many readings, which a few absurd times cannot move.
    private const int Window = 15;

    // The readings of one record share its time, so no time may fill more than a third of the window.
    private const int MostRepeats = Window / 3;
    private const int SweepsPerPeriod = 8;

    private readonly long[] times = new long[Window];
    private int filled;
    private long lastSweep;

    /// <summary>
    /// Gives a sweep when one is due. Its limit rests on the sweep before, so after a gap in the whole feed every series has time to show itself.
    /// </summary>
    public (long Now, long ForgetBefore)? Advance(DateTime time)
    {
        if (filled >= MostRepeats && times[filled - 1] == time.Ticks && times[filled - MostRepeats] == time.Ticks)
        {
            return null;
        }

        times[filled++] = time.Ticks;
        if (filled < Window)
        {
            return null;
        }

        filled = 0;
        if (forgetAfter is not { Ticks: var period } || !AnyIsFarFromLastSweep(period / SweepsPerPeriod))
        {
            return null;
        }

        Array.Sort(times);
        long now = times[Window / 2];
        if (Math.Abs(now - lastSweep) <= period / SweepsPerPeriod)
        {
            return null;
        }

        long limit = Math.Min(now, lastSweep) - period;
        lastSweep = now;
        return (now, limit);
    }

    public void Save(BinaryWriter writer)
    {
        writer.Write(lastSweep);
        writer.Write((byte)filled);
        foreach (long time in times.AsSpan(0, filled))
        {
            writer.Write(time);
        }
    }

    public void Restore(BinaryReader reader)
    {
        lastSweep = reader.ReadInt64();
        filled = reader.ReadByte();
        for (int i = 0; i < filled; i++)
        {
            times[i] = reader.ReadInt64();
        }
    }

    // Spares the sort nearly every time.
    private bool AnyIsFarFromLastSweep(long step) => times.AsSpan().ContainsAnyExceptInRange(lastSweep - step, lastSweep + step);
}
