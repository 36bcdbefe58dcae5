using Monitor.Detectors.Streaming.Numerics;
using Monitor.Detectors.Streaming.Scale;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Memory;

/// <summary>Measures each block of a process in every view of its spread, and keeps the means over each window.</summary>
internal struct SpreadViews(TimeZoneInfo zone)
{
    private LocalClock clock = new(zone);
    private WindowSums sums;
    private Contexts contexts;
    private double unit;
    private double origin;
    private float resolution = float.MaxValue;

    [System.Diagnostics.CodeAnalysis.UnscopedRef]
    public readonly ref readonly WindowSums Sums => ref sums;

    /// <summary>What a view reads for a series that does not move.</summary>
    public readonly float AtRest => Block.AtRest(resolution);

    public readonly double Unit => unit;

    public Block Latest { get; private set; }

    /// <summary>The nearest level at which the series has dwelt, if the latest block lies outside those by half their range and by three steps.</summary>
    public readonly double? LevelLeft
    {
        get
        {
            if (contexts.KnownLevels is not var (lowest, highest))
            {
                return null;
            }

            var nearest = Math.Clamp(Level, lowest, highest);
            return Math.Abs(Level - nearest) > Math.Max((highest - lowest) / 2, Block.StepLags * Latest.Step * Latest.Step) ? origin + (nearest * unit) : null;
        }
    }

    private readonly float Level => (float)RoughQuantiles.Clamp((Latest.Level - origin) / unit, -1e15, 1e15);

    /// <summary>Begins with the value at an index, in a series whose standard deviation is about the unit. If it rests there, its values may hide moves of up to the step.</summary>
    public void Start(SeriesRecord record, long from, double unit, double step)
    {
        (this.unit, origin) = (unit, record.ValueAt(from));
        var first = from < record.LatestIndex ? Math.Abs(record.ValueAt(from + 1) - origin) : 0;
        if ((float)((first > 0 ? first : step) / unit) is > 0 and < float.MaxValue and var firstStep)
        {
            resolution = firstStep;
        }
    }

    /// <summary>Takes the block that ends at an index, and returns how many windows have moved by a quarter.</summary>
    /// <param name="record">The series.</param>
    /// <param name="values">Its values up to the index.</param>
    /// <param name="last">The index.</param>
    /// <param name="first">The earliest index that a swing may reach.</param>
    /// <param name="isCalm">Whether the contexts may learn from the block.</param>
    /// <param name="calmSince">The index since which that has been so.</param>
    public int Add(SeriesRecord record, ReadOnlySpan<double> values, long last, long first, bool isCalm, long calmSince)
    {
        Latest = Block.Of(record, values, last, first, unit, ref resolution);
        var moved = sums.Add(contexts.Compare(Latest, Level, record.TimeAt(last) is { } time ? clock.ToLocal(time.Ticks) : null, isCalm));
        if (moved > Contexts.RecentWindow && isCalm && last - calmSince > WindowSums.Length(Contexts.RecentWindow))
        {
            contexts.FollowRecentPast(sums);
        }

        return moved;
    }

    /// <summary>The present standard deviation in a gauge's view.</summary>
    public readonly double Deviation(Gauge gauge)
    {
        var view = gauge.HasContext ? View.Step : gauge.View;
        return unit * Block.DeviationOf(view, sums.Mean(view, gauge.Window));
    }

    /// <summary>The standard deviation at which the plain gauge reads the ticks.</summary>
    public readonly double DeviationAt(double ticks) => unit * Block.DeviationOf(View.Roughness, LogScale.ToNumber(ticks / 2));

    /// <summary>What the plain gauge read at each retained value, as a standard deviation.</summary>
    public readonly double[] PlainDeviations(SeriesRecord record)
    {
        var (spreads, roots, finest) = (new double[record.Held], new float[record.Held / Block.Length], resolution);
        var (blocks, shown) = (0, Gauges.Plain.Length / Block.Length);
        Span<double> values = stackalloc double[record.Held];
        record.CopyValues(values);
        Array.Fill(spreads, double.NaN);
        for (var end = Block.StepLags + Block.Length + ((record.Held - Block.StepLags) % Block.Length); end <= record.Held; end += Block.Length)
        {
            roots[blocks++] = Block.Of(record, values[..end], record.FirstIndex + end - 1, long.MaxValue, unit, ref finest).Roughness;
            if (blocks >= shown)
            {
                spreads.AsSpan(end - Block.Length, Block.Length).Fill(unit * Block.DeviationOf(View.Roughness, roots[(blocks - shown)..blocks].Average()));
            }
        }

        return spreads;
    }

    public void ForgetThePast() => contexts.ForgetThePast();

    public void TransferUnits(StateCodec codec) => (unit, origin, resolution) = (codec.Pass(unit), codec.Pass(origin), codec.Pass(resolution));

    public void TransferSums(StateCodec codec)
    {
        sums.Transfer(codec);
        contexts.Transfer(codec);
    }
}
