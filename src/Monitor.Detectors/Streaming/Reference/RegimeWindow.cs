using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using Monitor.Detectors.Streaming.Numerics;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Reference;

/// <summary>The part of a window that comes from one stretch.</summary>
internal readonly record struct Piece(int Start, int Length, double Level)
{
    public Range Range => Start..(Start + Length);
}

/// <summary>Retained values laid out for a pass over them. It is its caller's alone until it is disposed, and its arrays then serve the next.</summary>
internal sealed class RegimeWindow : IDisposable
{
    /// <summary>Values are cut off here, so that sums and predictions stay finite.</summary>
    public const double Largest = 1e290;

    // A stretch whose mean is within this many standard errors of the main level shares it, which keeps tied values tied.
    private const double SameLevel = 3;

    // It holds no more windows than have been in use at one time.
    private static readonly ConcurrentBag<RegimeWindow> Unused = [];

    private readonly double[] values = new double[SeriesRecord.Capacity];
    private readonly double[] residuals = new double[SeriesRecord.Capacity];
    private readonly short[] offsets = new short[SeriesRecord.Capacity];
    private readonly sbyte[] scaleCodes = new sbyte[SeriesRecord.Capacity];
    private readonly List<Piece> pieces = [];
    private long firstIndex;

    public bool HasSeason { get; private set; }

    public bool HasScales { get; private set; }

    public int Count { get; private set; }

    public Span<double> Values => values.AsSpan(0, Count);

    /// <summary>Set by <see cref="Filter"/>.</summary>
    public Span<double> Residuals => residuals.AsSpan(0, Count);

    public ReadOnlySpan<Piece> Pieces => CollectionsMarshal.AsSpan(pieces);

    /// <summary>The values from an index on that belong to the regime, or to any if that is null.</summary>
    public static RegimeWindow Of(SeriesRecord record, ReadOnlySpan<Stretch> stretches, long start, long? regime) =>
        (Unused.TryTake(out var window) ? window : new RegimeWindow()).Load(record, stretches, start, regime);

    public void Dispose() => Unused.Add(this);

    public long IndexAt(int position) => firstIndex + offsets[position];

    /// <summary>The position of the first value at or after the index.</summary>
    public int PositionOf(long index)
    {
        var found = offsets.AsSpan(0, Count).BinarySearch((short)Math.Clamp(index - firstIndex, 0, SeriesRecord.Capacity));
        return found < 0 ? ~found : found;
    }

    public double ScaleAt(int position) => HasScales ? ScaleCode.Decode(scaleCodes[offsets[position]]) : 1;

    /// <summary>The mean of some values as they were before they were centred, as far as they lie in the last piece that they touch.</summary>
    public double LevelOf(Range range)
    {
        var last = pieces.Count - 1;
        while (pieces[last].Start >= range.End.Value)
        {
            last--;
        }

        return pieces[last].Level + Mean(Values[Math.Max(range.Start.Value, pieces[last].Start)..range.End]).Mean;
    }

    public void DropRepeats()
    {
        var (kept, all, places) = (0, values, offsets);
        foreach (ref var piece in CollectionsMarshal.AsSpan(pieces))
        {
            var (start, end, previous) = (kept, piece.Start + piece.Length, double.NaN);
            for (var i = piece.Start; i < end; i++)
            {
                var value = all[i];
                (all[kept], places[kept]) = (value, places[i]);
                kept += 1 - Ties.CountEqual(value, previous);
                previous = value;
            }

            piece = new Piece(start, kept - start, 0);
        }

        Count = kept;
    }

    /// <summary>Takes each piece's level out of its values. The main level is the longest piece's unless one is given.</summary>
    public void Centre(double? mainLevel) => Centre(mainLevel, isLatestKnown: false);

    /// <summary>As <see cref="Centre(double?)"/>, but the latest piece has the given level whatever its values say.</summary>
    public void CentreLatestOn(double level) => Centre(level, isLatestKnown: true);

    /// <summary>Computes the dithered, seasonally scaled residuals, and returns the filter as it stands after the last.</summary>
    public ResidualFilter Filter(in ArModel model, double ditherStep)
    {
        ResidualFilter filter = default;
        foreach (var piece in Pieces)
        {
            filter = new ResidualFilter(RoughQuantiles.Opening(Values[piece.Range]));
            filter.Next(model, Values[piece.Range], Residuals[piece.Range]);
        }

        var filtered = Residuals;
        var places = offsets.AsSpan(0, filtered.Length);
        for (var (i, first) = (0, firstIndex); i < filtered.Length; i++)
        {
            filtered[i] += ditherStep * new Dither(first + places[i]).OfValue;
        }

        for (var i = 0; HasScales && i < filtered.Length; i++)
        {
            filtered[i] /= ScaleAt(i);
        }

        return filter;
    }

    private static (double Mean, double Error) Mean(ReadOnlySpan<double> values)
    {
        var (median, low, high) = RoughQuantiles.Bounds(values);
        var (sum, distance) = (0.0, 0.0);
        foreach (var value in values)
        {
            var deviation = RoughQuantiles.Clamp(value, low, high) - median;
            sum += deviation;
            distance += Math.Abs(deviation);
        }

        // The standard deviation of normal data is 1.25 times its mean distance, which cannot overflow.
        return (median + (sum / values.Length), 1.25 * distance / values.Length / Math.Sqrt(values.Length));
    }

    private void Centre(double? mainLevel, bool isLatestKnown)
    {
        Span<double> errors = stackalloc double[pieces.Count];
        var longest = 0;
        for (var i = 0; i < pieces.Count; i++)
        {
            (var level, errors[i]) = Mean(Values[pieces[i].Range]);
            pieces[i] = pieces[i] with { Level = level };
            longest = pieces[i].Length > pieces[longest].Length ? i : longest;
        }

        var main = mainLevel ?? pieces[longest].Level;
        for (var i = 0; i < pieces.Count; i++)
        {
            var isMain = (isLatestKnown && i == pieces.Count - 1) || Math.Abs(pieces[i].Level - main) <= SameLevel * errors[i];
            var level = isMain ? main : pieces[i].Level;
            pieces[i] = pieces[i] with { Level = level };
            foreach (ref var value in Values[pieces[i].Range])
            {
                value -= level;
            }
        }
    }

    private RegimeWindow Load(SeriesRecord record, ReadOnlySpan<Stretch> stretches, long start, long? regime)
    {
        (firstIndex, HasSeason, HasScales, Count) = (record.FirstIndex, record.HasSeason, record.HasScales, 0);
        record.CopyScaleCodes(scaleCodes.AsSpan(0, HasScales ? record.Held : 0));
        pieces.Clear();
        for (var i = 0; i < stretches.Length; i++)
        {
            var from = Math.Max(Math.Max(start, firstIndex), stretches[i].Start) - firstIndex;
            var to = (i + 1 < stretches.Length ? stretches[i + 1].Start : record.Count) - firstIndex;
            if (from < to && stretches[i].Regime != Stretch.Ignored && stretches[i].Regime == (regime ?? stretches[i].Regime))
            {
                Append(record, (int)from, (int)to);
            }
        }

        return this;
    }

    private void Append(SeriesRecord record, int from, int to)
    {
        pieces.Add(new Piece(Count, to - from, 0));
        var added = values.AsSpan(Count, to - from);
        var positions = offsets.AsSpan(Count, added.Length);
        record.CopyValues(firstIndex + to - 1, added);
        for (var i = 0; i < added.Length; i++)
        {
            (added[i], positions[i]) = (RoughQuantiles.Clamp(added[i], -Largest, Largest), (short)(from + i));
        }

        Count += added.Length;
    }
}
