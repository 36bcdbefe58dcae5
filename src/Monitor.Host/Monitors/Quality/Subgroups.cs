using Monitor.Detectors.Streaming;
using Monitor.Sinks.Fleet;

namespace Monitor.Host.Monitors.Quality;

/// <summary>
/// Splits parts into what they say of the spread and of the level. Each part after a subgroup's first gives one of Helmert's contrasts,
/// which have the parts' own variance and do not depend on the subgroup's mean. The means go to a <see cref="MeanWatch"/>.
/// </summary>
internal sealed class Subgroups
{
    public const int MostKept = 125;

    // Squares of differences must stay finite.
    private const double Largest = 1e140;

    private readonly SubgroupRule rule;
    private readonly List<Subgroup> kept = [];
    private long nextIndex;
    private long count;

    // The latest subgroup is the last one kept. Its mean may be judged before it is known to be complete.
    private bool isOpen;
    private bool isJudged = true;
    private double squares;

    /// <param name="series">Its series.</param>
    /// <param name="nextIndex">The index that the detector gives to its next value.</param>
    public Subgroups(TrackedSeries series, long nextIndex) => (rule, this.nextIndex, Means) = (series.Options.Subgroup!, nextIndex, new MeanWatch(series, kept));

    public MeanWatch Means { get; }

    /// <summary>How many subgroups there have been.</summary>
    public long Count => count;

    public IReadOnlyList<Subgroup> Kept => kept;

    /// <summary>Closes the open subgroup unless the next part belongs to it, and returns whether it closed with a single part.</summary>
    /// <param name="time">The time of the next part.</param>
    /// <param name="isAfterStop">Whether the machine was stopped before that part.</param>
    /// <param name="changes">Given the events.</param>
    public bool CloseBefore(DateTime? time, bool isAfterStop, ICollection<ChangeEvent> changes)
    {
        if (!isOpen || (!isAfterStop && (rule.Size is { } size ? kept[^1].Size < size : kept[^1].Time == time)))
        {
            return false;
        }

        Judge(changes);
        isOpen = false;
        return kept[^1].Size == 1;
    }

    /// <summary>Takes a part, and gives its contrast, or NaN for the first of a subgroup.</summary>
    public double Add(double value, DateTime? time)
    {
        value = Math.Clamp(value, -Largest, Largest);
        if (!isOpen)
        {
            if (kept.Count == MostKept)
            {
                kept.RemoveAt(0);
            }

            kept.Add(new Subgroup(nextIndex, time, 1, value, 0));
            (isOpen, isJudged, squares, count) = (true, false, 0, count + 1);
            return double.NaN;
        }

        var open = kept[^1];
        int size = open.Size + 1;
        double distance = value - open.Mean, contrast = distance * Math.Sqrt((size - 1.0) / size);
        squares += contrast * contrast;
        kept[^1] = open with { Size = size, Mean = open.Mean + (distance / size), Variance = squares / (size - 1) };
        nextIndex++;
        return contrast;
    }

    /// <summary>Judges the mean once the subgroup has the size that is expected, so that a page does not wait for the next subgroup.</summary>
    public void JudgeIfFull(ICollection<ChangeEvent> changes)
    {
        int? expected = rule.Size ?? (kept is [.., var before, var last, _] && before.Size == last.Size ? last.Size : null);
        if (kept[^1].Size == expected)
        {
            Judge(changes);
        }
    }

    public void Save(BinaryWriter writer)
    {
        writer.Write(nextIndex);
        writer.Write(count);
        writer.Write(isOpen);
        writer.Write(isJudged);
        writer.Write(squares);
        writer.WriteList(kept, Write);
        Means.Save(writer);
    }

    public void Restore(BinaryReader reader)
    {
        (nextIndex, count, isOpen, isJudged, squares) = (reader.ReadInt64(), reader.ReadInt64(), reader.ReadBoolean(), reader.ReadBoolean(), reader.ReadDouble());
        kept.AddRange(reader.ReadList(Read));
        Means.Restore(reader);
    }

    public static void Write(BinaryWriter writer, Subgroup subgroup)
    {
        writer.Write7BitEncodedInt64(subgroup.Index);
        writer.WriteTime(subgroup.Time);
        writer.Write7BitEncodedInt(subgroup.Size);
        writer.Write(subgroup.Mean);
        writer.Write(subgroup.Variance);
    }

    public static Subgroup Read(BinaryReader reader) =>
        new(reader.Read7BitEncodedInt64(), reader.ReadTime(), reader.Read7BitEncodedInt(), reader.ReadDouble(), reader.ReadDouble());

    private void Judge(ICollection<ChangeEvent> changes)
    {
        if (!isJudged)
        {
            isJudged = true;
            Means.Judge(changes);
        }
    }
}
