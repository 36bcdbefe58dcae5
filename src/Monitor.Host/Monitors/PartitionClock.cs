namespace Monitor.Host.Monitors;

/// <summary>A partition's event time, by which series fall silent and intervals close.</summary>
internal sealed class PartitionClock
{
    // A weekend among daily values is three strides, and a holiday adds one.
    private const int StridesInALeap = 4;

    private long latest;
    private long previous;

    /// <summary>In ticks: the median of the last three readings' times, which one absurd time cannot move.</summary>
    public long Now { get; private set; }

    /// <summary>How far the latest reading has moved it.</summary>
    public long Step { get; private set; }

    /// <summary>The size of its latest move that was not zero.</summary>
    public long Stride { get; set; }

    /// <summary>Returns whether the time was taken into account.</summary>
    public bool Advance(DateTime time)
    {
        // The readings of one record share its time, so they are no second witness of a leap. Only another time can confirm that.
        if (time.Ticks == latest && Math.Abs(latest - Now) / StridesInALeap > Stride)
        {
            return false;
        }

        long median = Math.Clamp(time.Ticks, Math.Min(latest, previous), Math.Max(latest, previous));
        (Step, Now, previous, latest) = (median - Now, median, latest, time.Ticks);
        Stride = Step == 0 ? Stride : Math.Abs(Step);
        return true;
    }

    public void Save(BinaryWriter writer)
    {
        writer.Write(Now);
        writer.Write(latest);
        writer.Write(previous);
    }

    public void Restore(BinaryReader reader) => (Now, latest, previous) = (reader.ReadInt64(), reader.ReadInt64(), reader.ReadInt64());
}
