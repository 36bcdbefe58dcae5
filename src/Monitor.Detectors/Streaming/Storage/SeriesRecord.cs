using System.Runtime.CompilerServices;

namespace Monitor.Detectors.Streaming.Storage;

/// <summary>What is remembered of a series: its latest analysed values, their times and the scales that a season or a long gap gives them.</summary>
internal sealed class SeriesRecord(long count = 0, bool hasSeason = false)
{
    /// <summary>Enough for a reference that costs little power, and few enough to keep a series small.</summary>
    public const int Capacity = 2000;

    private Ring<sbyte> scaleCodes = new(Capacity);
    private EventClock clock;
    private TimeRing times = new();
    private ValueRing values = new();

    /// <summary>The number of analysed values so far.</summary>
    public long Count { get; private set; } = count;

    public long LatestIndex => Count - 1;

    public long FirstIndex => Count - values.Count;

    public int Held => values.Count;

    public bool HasSeason => hasSeason;

    public bool HasScales => scaleCodes.Count > 0;

    /// <summary>The latest value.</summary>
    public double Latest { get; private set; }

    /// <summary>How many values in a row have repeated the one before.</summary>
    public long Repeats { get; private set; }

    /// <summary>At least the latest <see cref="ValueRing.Unpacked"/> values, if there have been that many.</summary>
    public ReadOnlySpan<double> LatestValues => values.Latest;

    public ref readonly EventClock Clock => ref clock;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double value, DateTime? time)
    {
        Repeats = value == Latest && Held > 0 ? Repeats + 1 : 0;
        Latest = value;
        times.Add(time);
        values.Add(value);
        Count++;
        if (time is { } known)
        {
            clock.Advance(known.Ticks);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Prefetch()
    {
        Cache.PrefetchAll(in clock);
        Cache.PrefetchAll(in times);
        Cache.Prefetch(in values);
    }

    /// <summary>Gives the latest value its scale. Scales take no space until one differs from 1.</summary>
    public void AddScale(sbyte code)
    {
        if (code == 0 && !HasScales)
        {
            return;
        }

        while (scaleCodes.Count < Held - 1)
        {
            scaleCodes.Add(0);
        }

        scaleCodes.Add(code);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double ValueAt(long index) => values.Ago((int)(LatestIndex - index));

    public DateTime? TimeAt(long index) => index >= FirstIndex && index < Count ? times.Ago((int)(LatestIndex - index)) : null;

    /// <summary>The time that the values from one index up to another span. Those that are no longer retained count at the mean pace.</summary>
    public double TicksBetween(long from, long to) =>
        (Math.Max(0, Math.Min(to, FirstIndex) - from) * clock.Pace) + ((TimeAt(to - 1) - TimeAt(Math.Max(from, FirstIndex)))?.Ticks ?? 0);

    public void CopyValues(Span<double> destination) => values.Copy(0, destination);

    /// <summary>Fills the destination with the values that end at the index.</summary>
    public void CopyValues(long last, Span<double> destination) => values.Copy((int)(LatestIndex - last), destination);

    /// <summary>Fills the destination with the ticks that led up to the values that end at the index.</summary>
    public void CopyGaps(long last, Span<long> destination) => times.CopyGaps((int)(LatestIndex - last), destination);

    /// <summary>The factor that a value's place in the season, or the gap before it, is expected to put on its size.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double ScaleAt(long index) => HasScales ? DecodeScale(index) : 1;

    public void CopyScaleCodes(Span<sbyte> destination) => scaleCodes.CopyLatest(destination);

    public SeriesHistory ToHistory()
    {
        var copy = new double[Held];
        CopyValues(copy);
        return new SeriesHistory(FirstIndex, copy, times.HasTimes ? times.Latest(Held) : null);
    }

    public void Transfer(StateCodec codec)
    {
        (Count, Repeats, Latest) = (codec.Pass(Count), codec.Pass(Repeats), codec.Pass(Latest));
        clock.Transfer(codec);
        if (codec.Layout < 3)
        {
            values = EarlierLayouts.ReadValues(codec);
            scaleCodes.Transfer(codec);
            times = EarlierLayouts.ReadTimes(codec, Held);
            return;
        }

        values.Transfer(codec);
        scaleCodes.Transfer(codec);
        times.Transfer(codec);
    }

    // Inlined, it would crowd the registers of the many series that have no scales.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private double DecodeScale(long index) => ScaleCode.Decode(scaleCodes.Ago((int)(LatestIndex - index)));
}
