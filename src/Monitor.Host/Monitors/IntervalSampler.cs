using Monitor.Host.Configuration;
using Monitor.Sinks.Events;

namespace Monitor.Host.Monitors;

internal enum Aggregate
{
    Last,
    Mean,
}

internal sealed record IntervalOptions(TimeSpan Length, Aggregate Aggregate)
{
    public const Aggregate DefaultAggregate = Aggregate.Last;

    public static IntervalOptions? WithLength(IntervalOptions? inherited, Setting length) => length.Unless("none") is null
        ? null
        : new IntervalOptions(length.Duration(TimeSpan.FromMilliseconds(1), TimeSpan.FromDays(366)), inherited?.Aggregate ?? DefaultAggregate);

    public static IntervalOptions WithAggregate(IntervalOptions? interval, Setting aggregate) =>
        interval is null ? throw aggregate.Error("this needs an interval.") : interval with { Aggregate = aggregate.Choice<Aggregate>() };

    public override string ToString() => $"interval={Durations.Format(Length)} aggregate={Spelling.Of(Aggregate)}";
}

/// <summary>Makes one value of each interval's ticks. The first tick of a later interval closes it.</summary>
internal sealed class IntervalSampler(IntervalOptions options)
{
    // Late ticks that march through this many intervals, with none on time between them, show that the open interval's time was wrong.
    private const int LateIntervalsBeforeReset = 3;

    private long open;
    private long ticks;
    private long newestTick;
    private double value;
    private long lastLate;
    private int lateIntervals;

    /// <summary>Takes a tick, unless its interval is already closed.</summary>
    public bool TryAdd(double tick, DateTime time, out (double Value, DateTime Start)? closed)
    {
        closed = null;
        long interval = time.Ticks / options.Length.Ticks;
        if (ticks > 0 && interval < open)
        {
            NoteLate(interval);
            return false;
        }

        if (ticks > 0 && interval > open)
        {
            closed = (value, new DateTime(open * options.Length.Ticks, DateTimeKind.Utc));
            ticks = 0;
        }

        (open, lateIntervals) = (interval, 0);
        if (++ticks == 1 || (options.Aggregate == Aggregate.Last && time.Ticks >= newestTick))
        {
            (value, newestTick) = (tick, time.Ticks);
        }
        else if (options.Aggregate == Aggregate.Mean)
        {
            value += (tick / ticks) - (value / ticks);
        }

        return true;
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

    public static IntervalSampler Restore(IntervalOptions options, BinaryReader reader) => new(options)
    {
        open = reader.ReadInt64(),
        ticks = reader.ReadInt64(),
        newestTick = reader.ReadInt64(),
        value = reader.ReadDouble(),
        lastLate = reader.ReadInt64(),
        lateIntervals = reader.ReadInt32(),
    };

    private void NoteLate(long interval)
    {
        if (lateIntervals == 0 || interval != lastLate)
        {
            lateIntervals = lateIntervals > 0 && interval > lastLate ? lateIntervals + 1 : 1;
            lastLate = interval;
        }

        if (lateIntervals >= LateIntervalsBeforeReset)
        {
            ticks = 0;
        }
    }
}
