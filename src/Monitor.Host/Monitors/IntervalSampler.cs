namespace Monitor.Host.Monitors;

/// <summary>
/// Makes one value of each interval's ticks. A tick of a later interval closes it, or else the partition's time does.
/// A tick that comes after the partition's time has closed its interval counts towards the next one, so it is not lost.
/// </summary>
internal sealed class IntervalSampler(IntervalOptions options, string name) : IDue
{
    // Late ticks that march through this many intervals, with none on time between them, show that the open interval's time was wrong.
    private const int LateIntervalsBeforeReset = 3;

    // The room for late ticks is half an interval, within these bounds, or twice the delay that the series has lately shown.
    private const long LeastRoom = 5 * TimeSpan.TicksPerSecond;
    private const long MostRoom = 5 * TimeSpan.TicksPerMinute;
    private const int IntervalsToForgetDelay = 64;

    private long open;
    private long ticks;
    private long newestTick;
    private double value;
    private long lastLate;
    private int lateIntervals;

    // Whether the open interval has given its value. Any ticks that are held then belong to the next.
    private bool isGiven;

    // The open interval's end by the partition's time, which is later than its own where the series runs behind.
    private long endsAt;
    private long delay;
    private double close = double.NaN;
    private double closeBefore = double.NaN;

    public string Name => name;

    public long DueAt => ticks == 0 ? IDue.Never : endsAt + Math.Max(Math.Clamp(Length / 2, LeastRoom, MostRoom), 2 * delay);

    public long QueuedAt { get; set; } = IDue.Never;

    private long Length => options.Length.Ticks;

    public static IntervalSampler Restore(IntervalOptions options, string name, BinaryReader reader)
    {
        var sampler = new IntervalSampler(options, name)
        {
            open = reader.ReadInt64(),
            ticks = reader.ReadInt64(),
            newestTick = reader.ReadInt64(),
            value = reader.ReadDouble(),
            lastLate = reader.ReadInt64(),
            lateIntervals = reader.ReadInt32(),
        };
        sampler.endsAt = (sampler.open + 1) * sampler.Length;
        return sampler;
    }

    /// <summary>Takes a tick, unless a later interval has begun.</summary>
    /// <param name="tick">Its value.</param>
    /// <param name="time">Its time.</param>
    /// <param name="now">The partition's time, in ticks.</param>
    /// <param name="closed">The value of the interval that the tick has closed.</param>
    public bool TryAdd(double tick, DateTime time, long now, out (double Value, DateTime Start)? closed)
    {
        closed = null;
        long interval = time.Ticks / Length;
        bool hasBegun = ticks > 0 || isGiven;
        if (hasBegun && interval < open)
        {
            NoteLate(interval);
            return false;
        }

        if (hasBegun && interval == open)
        {
            delay = Math.Clamp(now - endsAt, delay, GapHistory.LongestCredible);
        }
        else
        {
            closed = ticks > 0 && !(isGiven && interval == open + 1) ? Close() : null;
            (open, isGiven) = (interval, false);
            delay -= delay / IntervalsToForgetDelay;
        }

        lateIntervals = 0;
        endsAt = ((open + (isGiven ? 2 : 1)) * Length) + Math.Max(0, now - time.Ticks);
        Gather(tick, time.Ticks);
        return true;
    }

    /// <summary>Gives the value of the ticks that are held. There must be some.</summary>
    public (double Value, DateTime Start) Close()
    {
        open += isGiven ? 1 : 0;
        (ticks, isGiven, closeBefore) = (0, true, close);
        return (value, new DateTime(Math.Min(open * Length, DateTime.MaxValue.Ticks), DateTimeKind.Utc));
    }

    public void Save(BinaryWriter writer)
    {
        writer.Write(open);
        writer.Write(ticks);
        writer.Write(newestTick);
        writer.Write(value);
        writer.Write(lastLate);
        writer.Write(lateIntervals);
    }

    /// <summary>Writes what formats 1 to 3 lack.</summary>
    public void SaveSection(BinaryWriter writer)
    {
        writer.Write(isGiven);
        writer.Write(endsAt);
        writer.Write(delay);
        writer.Write(close);
        writer.Write(closeBefore);
    }

    public void RestoreSection(BinaryReader reader) =>
        (isGiven, endsAt, delay, close, closeBefore) = (reader.ReadBoolean(), reader.ReadInt64(), reader.ReadInt64(), reader.ReadDouble(), reader.ReadDouble());

    private void Gather(double tick, long time)
    {
        bool isNewest = ++ticks == 1 || time >= newestTick;
        if (isNewest)
        {
            (close, newestTick) = (tick, time);
        }

        // The first interval has no close before it, so its first tick stands in.
        closeBefore = double.IsNaN(closeBefore) ? tick : closeBefore;
        value = options.Aggregate switch
        {
            _ when ticks == 1 => tick,
            Aggregate.Last => isNewest ? tick : value,
            Aggregate.Mean => value + ((tick / ticks) - (value / ticks)),
            _ => Math.Abs(tick - closeBefore) > Math.Abs(value - closeBefore) ? tick : value,
        };
    }

    private void NoteLate(long interval)
    {
        if (lateIntervals == 0 || interval != lastLate)
        {
            lateIntervals = lateIntervals > 0 && interval > lastLate ? lateIntervals + 1 : 1;
            lastLate = interval;
        }

        if (lateIntervals >= LateIntervalsBeforeReset)
        {
            (ticks, isGiven) = (0, false);
        }
    }
}
