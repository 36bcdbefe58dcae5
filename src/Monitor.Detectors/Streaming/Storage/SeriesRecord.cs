namespace Monitor.Detectors.Streaming.Storage;

/// <summary>What is remembered of a series: its latest analysed values, their times and their seasonal scales.</summary>
internal sealed class SeriesRecord
{
    /// <summary>Enough for a reference that costs little power, and few enough to fit a series into 32 KB.</summary>
    public const int Capacity = 2000;

    private Ring<double> values = new(Capacity);
    private Ring<sbyte> seasonCodes = new(Capacity);
    private TimeRing times = new();
    private EventClock clock;

    /// <summary>The number of analysed values so far.</summary>
    public long Count { get; private set; }

    public long LatestIndex => Count - 1;

    public long FirstIndex => Count - values.Count;

    public int Held => values.Count;

    public bool HasSeasonCodes => seasonCodes.Count > 0;

    /// <summary>The latest value.</summary>
    public double Latest { get; private set; }

    /// <summary>How many values in a row have repeated the one before.</summary>
    public long Repeats { get; private set; }

    public ref readonly EventClock Clock => ref clock;

    public void Add(double value, DateTime? time)
    {
        Repeats = value == Latest && Count > 0 ? Repeats + 1 : 0;
        Latest = value;
        times.Add(time, values.Count);
        values.Add(value);
        Count++;
        if (time is { } known)
        {
            clock.Advance(known.Ticks);
        }
    }

    public void AddSeasonCode(sbyte code) => seasonCodes.Add(code);

    public double ValueAt(long index) => values.Ago((int)(LatestIndex - index));

    public DateTime? TimeAt(long index) => index >= FirstIndex && index < Count ? times.Ago((int)(LatestIndex - index)) : null;

    public void CopyValues(Span<double> destination) => values.CopyLatest(destination);

    public void CopySeasonCodes(Span<sbyte> destination) => seasonCodes.CopyLatest(destination);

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
        values.Transfer(codec, Packing.Transfer);
        seasonCodes.Transfer(codec);
        times.Transfer(codec);
    }
}
