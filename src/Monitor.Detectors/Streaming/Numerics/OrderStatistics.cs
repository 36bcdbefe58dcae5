using System.Runtime.CompilerServices;

namespace Monitor.Detectors.Streaming.Numerics;

/// <summary>Finds a few order statistics of many values without sorting them all.</summary>
[SkipLocalsInit]
internal static class OrderStatistics
{
    private const int ValuesPerBucket = 2;
    private const int MostSplits = 32;

    /// <summary>Rearranges the values, so that each of the places holds what it would after a sort. It deals them into buckets, and sorts only those that are asked for.</summary>
    /// <param name="values">They are finite.</param>
    /// <param name="places">Counted from 0.</param>
    /// <param name="reach">Nearly all values lie so near to 0. If they do not, it only takes longer.</param>
    public static void SortAt(Span<float> values, ReadOnlySpan<int> places, float reach)
    {
        Span<float> unsorted = stackalloc float[values.Length];
        Span<int> buckets = stackalloc int[values.Length];
        Span<int> ends = stackalloc int[1 + (values.Length / ValuesPerBucket)];
        Span<bool> isSorted = stackalloc bool[ends.Length];
        ends.Clear();
        isSorted.Clear();
        values.CopyTo(unsorted);
        Count(unsorted, reach, buckets, ends);
        Deal(unsorted, buckets, ends, values);
        foreach (var place in places)
        {
            var bucket = FirstAbove(ends, place);
            if (!isSorted[bucket])
            {
                values[(bucket == 0 ? 0 : ends[bucket - 1])..ends[bucket]].Sort();
                isSorted[bucket] = true;
            }
        }
    }

    /// <summary>The value that a sort would leave at the place, by Hoare's selection. The values are rearranged, and none is NaN.</summary>
    public static double At(Span<double> values, int place)
    {
        const int FewestToSplit = 16;

        // A poor run of pivots ends in the sort, which bounds the time.
        for (var splits = 0; values.Length >= FewestToSplit && splits < MostSplits; splits++)
        {
            var pivot = RoughQuantiles.MedianOfThree(values[0], values[values.Length / 2], values[^1]);
            var below = MoveForward(values, pivot);
            if (place < below)
            {
                values = values[..below];
                continue;
            }

            var upTo = below + MoveForward(values[below..], Math.BitIncrement(pivot));
            if (place < upTo)
            {
                return pivot;
            }

            values = values[upTo..];
            place -= upTo;
        }

        values.Sort();
        return values[place];
    }

    /// <summary>Moves the values below a bound to the front without a branch, and counts them.</summary>
    private static int MoveForward(Span<double> values, double bound)
    {
        var count = 0;
        for (var i = 0; i < values.Length; i++)
        {
            var value = values[i];
            (values[i], values[count]) = (values[count], value);
            count += value < bound ? 1 : 0;
        }

        return count;
    }

    private static void Count(ReadOnlySpan<float> values, float reach, Span<int> buckets, Span<int> counts)
    {
        var (perUnit, last) = (counts.Length / (2 * reach), (float)(counts.Length - 1));
        for (var i = 0; i < values.Length; i++)
        {
            counts[buckets[i] = float.ConvertToIntegerNative<int>(float.MinNative(float.MaxNative((values[i] + reach) * perUnit, 0), last))]++;
        }
    }

    /// <summary>Turns the count of each bucket into its end.</summary>
    private static void Deal(ReadOnlySpan<float> values, ReadOnlySpan<int> buckets, Span<int> counts, Span<float> dealt)
    {
        var start = 0;
        foreach (ref var count in counts)
        {
            (count, start) = (start, start + count);
        }

        for (var i = 0; i < values.Length; i++)
        {
            dealt[counts[buckets[i]]++] = values[i];
        }
    }

    private static int FirstAbove(ReadOnlySpan<int> ascending, int value)
    {
        // A binary search without the branch that would go each way by chance.
        var low = 0;
        for (var length = ascending.Length; length > 1; length -= length / 2)
        {
            low += (length / 2) & ((ascending[low + (length / 2) - 1] - value - 1) >> 31);
        }

        return low;
    }
}
