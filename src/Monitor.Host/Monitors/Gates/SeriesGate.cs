using Monitor.Sinks.Fleet;

namespace Monitor.Host.Monitors.Gates;

/// <summary>What one series knows of the gate that its <c>only_while</c> names. Times are in ticks, and 0 is none.</summary>
internal sealed class SeriesGate(GateRule rule, string name)
{
    // The gate is silent once the series has had this many readings without it, and this many times as many as ever lately.
    // The wait is counted in readings, so a weekend on which neither of them reports does not lengthen it.
    private const int ShortestWait = 10;
    private const int WaitMargin = 4;
    private const double WaitFade = 1 - (1.0 / 256);

    private double latest = double.NaN;
    private long latestAt;
    private long openTicks;
    private long openReadings;
    private long waited;
    private double longestWait;
    private GateState state = GateState.Unseen;
    private long stateSince;

    // The time of the first reading after a stop, until the value that spans the stop has been made.
    private long? restartedAt;

    /// <summary>The gate's name.</summary>
    public string Name => name;

    /// <summary>A reading that waits, because the gate's reading of the same moment may come just after it.</summary>
    public (double Value, DateTime? Time)? Held { get; set; }

    /// <summary>Whether the held reading waits beyond the end of its record.</summary>
    public bool WaitsForNextRecord { get; private set; }

    /// <summary>The time of the gate's latest reading that said "stopped".</summary>
    public long StoppedAt { get; private set; }

    public bool IsSeen => !double.IsNaN(latest);

    public bool IsStopped => state == GateState.Stopped;

    public GateStatus Status => new(name, state, stateSince == 0 ? null : new DateTime(stateSince, DateTimeKind.Utc));

    private bool IsSilent => waited > Math.Max(ShortestWait, WaitMargin * longestWait);

    /// <summary>Takes a reading of the gate.</summary>
    public void Hear(double value, DateTime? time)
    {
        long at = time?.Ticks ?? 0;
        bool staysOpen = IsSeen && rule.Holds(latest) && rule.Holds(value);

        // The time for which it has been open is summed step by step, so that one absurd time cannot keep it from settling.
        openTicks = staysOpen ? Math.Min(openTicks + Math.Max(0, at - latestAt), GapHistory.LongestCredible) : 0;
        openReadings = staysOpen ? openReadings + 1 : 0;
        longestWait = IsSeen ? Math.Max(waited, WaitFade * longestWait) : 0;
        (latest, latestAt, waited) = (value, at, 0);
        StoppedAt = rule.Holds(value) ? Math.Min(StoppedAt, at) : at;
        if (!rule.Holds(value))
        {
            Enter(GateState.Stopped, at);
        }
    }

    /// <summary>Holds a reading unless the gate has been read for its moment, and returns whether it did.</summary>
    /// <param name="value">The reading's value.</param>
    /// <param name="time">Its time.</param>
    /// <param name="previous">The time of the series' reading before.</param>
    /// <param name="wasReadInRecord">Whether the present record has had a reading of the gate.</param>
    public bool Holds(double value, DateTime? time, long previous, bool wasReadInRecord)
    {
        if (time is null ? wasReadInRecord : time.Value.Ticks <= latestAt)
        {
            return false;
        }

        // A gate that came with the reading before is polled along with the series, so its next reading is about to follow.
        Held = (value, time);
        WaitsForNextRecord = time is { Ticks: var at } && (previous == 0 ? !IsSeen : Math.Abs(latestAt - previous) < (at - previous) / 2);
        return true;
    }

    /// <summary>Takes a reading of the series, and says how the gate stands for it.</summary>
    public GateState Judge(DateTime? time)
    {
        waited++;
        var found = !IsSeen ? GateState.Unseen
            : IsSilent ? GateState.Silent
            : rule.Holds(latest) && HasSettled(time) ? GateState.Running
            : GateState.Stopped;
        if (state == GateState.Stopped && found != GateState.Stopped)
        {
            restartedAt = time?.Ticks ?? 0;
        }

        Enter(found, found == GateState.Silent ? latestAt : time?.Ticks ?? 0);
        return found;
    }

    /// <summary>Whether a value is the first after a stop. It says so once.</summary>
    /// <param name="reach">The latest time that the value covers.</param>
    public bool TakeRestart(long reach)
    {
        bool isFirst = reach >= restartedAt;
        restartedAt = isFirst ? null : restartedAt;
        return isFirst;
    }

    public void Save(BinaryWriter writer)
    {
        writer.Write(name);
        writer.Write(latest);
        writer.Write(longestWait);
        foreach (long whole in (ReadOnlySpan<long>)[latestAt, openTicks, openReadings, waited, stateSince, StoppedAt, restartedAt ?? -1])
        {
            writer.Write(whole);
        }

        writer.Write((byte)state);
        writer.Write(Held?.Value ?? double.NaN);
        writer.WriteTime(Held?.Time);
    }

    /// <summary>Passes over what was saved of another gate.</summary>
    public void Restore(BinaryReader reader)
    {
        if (reader.ReadString() != name)
        {
            return;
        }

        (latest, longestWait) = (reader.ReadDouble(), reader.ReadDouble());
        (latestAt, openTicks, openReadings, waited) = (reader.ReadInt64(), reader.ReadInt64(), reader.ReadInt64(), reader.ReadInt64());
        (stateSince, StoppedAt) = (reader.ReadInt64(), reader.ReadInt64());
        restartedAt = reader.ReadInt64() is >= 0 and var at ? at : null;
        state = (GateState)reader.ReadByte();
        var (value, time) = (reader.ReadDouble(), reader.ReadTime());
        Held = double.IsNaN(value) ? null : (value, time);
    }

    private bool HasSettled(DateTime? time)
    {
        if (rule.Settle?.Count is { } count)
        {
            return openReadings >= count;
        }

        long settle = rule.Settle?.Duration?.Ticks ?? 0;
        return time is not { Ticks: var at } || latestAt == 0 || openTicks > settle || openTicks + at - latestAt >= settle;
    }

    private void Enter(GateState next, long at)
    {
        if (next != state)
        {
            (state, stateSince) = (next, at);
        }
    }
}
