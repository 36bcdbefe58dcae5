namespace Monitor.Detectors.Streaming.Numerics;

/// <summary>Finds a few order statistics of many values: it deals them into buckets, and sorts only those that are asked for.</summary>
internal static class OrderStatistics
{
    private const int ValuesPerBucket = 2;

    /// <summary>Rearranges the values, so that each of the places holds what it would after a sort.</summary>
    /// <param name="values">They are finite.</param>
    /// <param name="places">Counted from 0.</param>
    /// <param name="reach">Nearly all values lie so near to 0. If they do not, it only takes longer.</param>
    public static void SortAt(Span<float> values, ReadOnlySpan<int> places, float reach)
    {
        Span<float> unsorted = stackalloc float[values.Length];
        Span<int> buckets = stackalloc int[values.Length];
        Span<int> ends = stackalloc int[1 + (values.Length / ValuesPerBucket)];
        Span<bool> isSorted = stackalloc bool[ends.Length];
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
        var (low, high) = (0, ascending.Length - 1);
        while (low < high)
        {
            var middle = (low + high) / 2;
            (low, high) = ascending[middle] > value ? (low, middle) : (middle + 1, high);
        }

        return low;
    }
}
