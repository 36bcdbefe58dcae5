using Monitor.Detectors.Streaming;

namespace Monitor.Host.Monitors.Snapshots;

/// <summary>Where a series' history meets its feed. The two may overlap, or leave a gap. Times are in ticks.</summary>
/// <param name="learntUntil">The time of the last reading in the history.</param>
internal sealed class Seam(long learntUntil)
{
    // One new time may be an absurd one, with more of the overlap to come.
    private const int NewReadingsThatEndIt = 3;

    // A step is a gap if it is this many times as long as any among the retained values.
    private const int Margin = 2;

    private bool hasBegun;
    private bool awaitsValueAcrossGap;
    private int newInARow;

    public bool IsOver => newInARow >= NewReadingsThatEndIt && !awaitsValueAcrossGap;

    public static Seam Restore(BinaryReader reader) => new(reader.ReadInt64())
    {
        hasBegun = reader.ReadBoolean(),
        awaitsValueAcrossGap = reader.ReadBoolean(),
        newInARow = reader.ReadByte(),
    };

    /// <summary>Whether a time lies within the history.</summary>
    public bool IsInHistory(DateTime? time) => time?.Ticks <= learntUntil;

    /// <summary>Takes a reading's time, and returns whether the history already held that reading. One without a time is always new.</summary>
    public bool Covers(TrackedSeries series, DateTime? time)
    {
        bool isFirst = !hasBegun;
        hasBegun = true;
        if (IsInHistory(time))
        {
            newInARow = 0;
            return true;
        }

        newInARow = Math.Min(newInARow + 1, NewReadingsThatEndIt);
        if (isFirst && time is { } first && IsGap(series, first.Ticks - learntUntil))
        {
            series.Silence?.ForgetLastReading();
            awaitsValueAcrossGap = series.Options.Detection.Transform != Transform.None;
        }

        return false;
    }

    /// <summary>Whether a transformed value is the difference across the gap, which says nothing about the series' spread.</summary>
    public bool SpansGap(DateTime? time)
    {
        bool spans = awaitsValueAcrossGap && !IsInHistory(time);
        awaitsValueAcrossGap &= !spans;
        return spans;
    }

    public void Save(BinaryWriter writer)
    {
        writer.Write(learntUntil);
        writer.Write(hasBegun);
        writer.Write(awaitsValueAcrossGap);
        writer.Write((byte)newInARow);
    }

    private static bool IsGap(TrackedSeries series, long step)
    {
        // Copying the retained values is slow, so it is left out where the answer is plain or does not matter.
        bool matters = series.Silence is not null || series.Options.Detection.Transform != Transform.None;
        if (!matters || step <= Margin * (series.Age.Duration?.Ticks / Math.Max(1, series.Age.Values)))
        {
            return false;
        }

        var times = series.Detector.GetHistory().Times ?? [];
        return step > Margin * times.Zip(times.Skip(1), (earlier, later) => (later - earlier).Ticks).DefaultIfEmpty().Max();
    }
}
