using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using MathNet.Numerics.Distributions;
using Monitor.Detectors.Streaming.Numerics;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Reference;

/// <summary>An interval of ranks, as shares from 0 to 1.</summary>
internal readonly record struct RankInterval(float Low, float High);

/// <summary>
/// A reference sample reduced to a few of its order statistics and their ranks. The next of a sequence of exchangeable values
/// falls between two of them with exactly the probability that their ranks enclose, whatever the distribution.
/// These are the sequential ranks of Barndorff-Nielsen (1963), in coarse cells.
/// </summary>
internal struct RankCells
{
    public const int Edges = 32;

    // Evenly spaced normal scores up to the extremes of a full history: a cell then loses under 1% of the information.
    private static readonly double[] Shares = [.. Enumerable.Range(0, Edges).Select(i => Normal.CDF(0, 1, 3.3 * ((2.0 * i / (Edges - 1)) - 1)))];

    private Row edges;
    private Row ranks;
    private float gaps;

    /// <summary>For a sample of <paramref name="count"/> values, with these at its <see cref="PlacesOfEdges"/>.</summary>
    public RankCells(int count, ReadOnlySpan<int> places, ReadOnlySpan<float> atPlaces)
    {
        gaps = count + 1;
        for (var i = 0; i < Edges; i++)
        {
            (edges[i], ranks[i]) = (atPlaces[i], places[i] + 1);
        }
    }

    /// <summary>For a sample in standard deviations, which is rearranged.</summary>
    public static RankCells Of(Span<float> sample)
    {
        var places = PlacesOfEdges(sample.Length, stackalloc int[Edges]);
        Span<float> atPlaces = stackalloc float[Edges];
        OrderStatistics.SortAt(sample, places, reach: 3.5f);
        for (var i = 0; i < Edges; i++)
        {
            atPlaces[i] = sample[places[i]];
        }

        return new RankCells(sample.Length, places, atPlaces);
    }

    /// <summary>Where the edges lie in a sorted sample of <paramref name="count"/> values.</summary>
    public static Span<int> PlacesOfEdges(int count, Span<int> room)
    {
        for (var i = 0; i < Edges; i++)
        {
            room[i] = Math.Clamp((int)Math.Round(Shares[i] * (count + 1)), 1, count) - 1;
        }

        return room;
    }

    /// <summary>The number of edges that the value has reached.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly int CellOf(float value)
    {
        var bounds = MemoryMarshal.Cast<float, Vector256<float>>(edges);
        var all = Vector256.Create(value);
        return Edges - BitOperations.PopCount(
            Vector256.LessThan(all, bounds[0]).ExtractMostSignificantBits() | (Vector256.LessThan(all, bounds[1]).ExtractMostSignificantBits() << 8)
            | (Vector256.LessThan(all, bounds[2]).ExtractMostSignificantBits() << 16) | (Vector256.LessThan(all, bounds[3]).ExtractMostSignificantBits() << 24));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly RankInterval Interval(int cell) => new(cell == 0 ? 0 : ranks[cell - 1] / gaps, cell == Edges ? 1 : ranks[cell] / gaps);

    /// <summary>Ranks the value, then adds it to the reference.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public RankInterval Add(float value)
    {
        var interval = Interval(CellOf(value));
        var bounds = MemoryMarshal.Cast<float, Vector256<float>>(edges);
        var counts = MemoryMarshal.Cast<float, Vector256<float>>((Span<float>)ranks);
        var all = Vector256.Create(value);
        for (var i = 0; i < counts.Length; i++)
        {
            counts[i] += Vector256.LessThan(all, bounds[i]) & Vector256<float>.One;
        }

        gaps++;
        return interval;
    }

    public void Transfer(StateCodec codec)
    {
        codec.Items<float>(edges);
        codec.Items<float>(ranks);
        codec.Value(ref gaps);
    }

    [InlineArray(Edges)]
    private struct Row
    {
        private float first;
    }
}
