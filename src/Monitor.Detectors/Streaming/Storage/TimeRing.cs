using System.Runtime.CompilerServices;

namespace Monitor.Detectors.Streaming.Storage;

/// <summary>The times of the retained values, as the gaps that led up to them. Even gaps take no space.</summary>
[SkipLocalsInit]
internal struct TimeRing()
{
    /// <summary>The gap of a value without a time.</summary>
    public const long Missing = long.MinValue;

    private const int PackedAtOnce = 16;

    private PackedRing older = new(SeriesRecord.Capacity);
    private long latest = -1;
    private int inRow;
    private Row row;

    /// <summary>For the gaps, oldest first, that led up to the latest time.</summary>
    public TimeRing(ReadOnlySpan<long> gaps, long latest)
        : this()
    {
        foreach (var gap in gaps)
        {
            AddGap(gap);
        }

        this.latest = latest;
    }

    public readonly bool HasTimes => latest >= 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(DateTime? time)
    {
        var gap = Missing;
        if (time is { Ticks: var ticks })
        {
            (gap, latest) = (HasTimes ? ticks - latest : 0, ticks);
        }

        AddGap(gap);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly DateTime? Ago(int age) => age > 0 ? Earlier(age) : row[inRow - 1] == Missing ? null : ToTime(latest);

    /// <summary>The latest times, oldest first. A value without a time gets its neighbour's.</summary>
    public readonly DateTime[] Latest(int count)
    {
        Span<long> gaps = stackalloc long[count];
        CopyGaps(0, gaps);
        var (times, ticks) = (new DateTime[count], latest);
        for (var i = count - 1; i >= 0; ticks -= gaps[i--])
        {
            times[i] = ToTime(ticks);
        }

        return times;
    }

    /// <summary>Fills the destination, oldest first, with the gaps that end <paramref name="age"/> places before the latest. A value without a time has none.</summary>
    public readonly void CopyGaps(int age, Span<long> gaps)
    {
        Copy(age, gaps);
        gaps.Replace(Missing, 0);
    }

    public void Transfer(StateCodec codec)
    {
        (latest, inRow) = (codec.Pass(latest), codec.Length(inRow, PackedAtOnce));
        codec.Items(row[..inRow]);
        older.Transfer(codec);
    }

    private static DateTime ToTime(long ticks) => new(Math.Clamp(ticks, 0, DateTime.MaxValue.Ticks), DateTimeKind.Utc);

    private readonly DateTime? Earlier(int age)
    {
        Span<long> gaps = stackalloc long[age + 1];
        Copy(0, gaps);
        var ticks = latest;
        foreach (var gap in gaps[1..])
        {
            ticks -= gap == Missing ? 0 : gap;
        }

        return gaps[0] == Missing ? null : ToTime(ticks);
    }

    private readonly void Copy(int age, Span<long> gaps)
    {
        var end = Math.Max(0, inRow - age);
        var fromRow = Math.Min(gaps.Length, end);
        row[(end - fromRow)..end].CopyTo(gaps[^fromRow..]);
        older.Copy(Math.Max(0, age - inRow), gaps[..^fromRow]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddGap(long gap)
    {
        if (inRow == PackedAtOnce)
        {
            Pack();
        }

        row[inRow++] = gap;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Pack()
    {
        if (!older.TryAdd(row))
        {
            PackAnew();
        }

        inRow = 0;
    }

    private void PackAnew()
    {
        Span<long> gaps = stackalloc long[older.Count + PackedAtOnce];
        Copy(0, gaps);

        // The gap to the first value means nothing, and must not widen the frame.
        gaps[0] = gaps[0] == Missing || gaps[1] == Missing ? gaps[0] : gaps[1];
        older.Replace(gaps);
    }

    [InlineArray(PackedAtOnce)]
    private struct Row
    {
        private long first;
    }
}
