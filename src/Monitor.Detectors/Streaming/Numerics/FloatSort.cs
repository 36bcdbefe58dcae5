using System.Runtime.InteropServices;

namespace Monitor.Detectors.Streaming.Numerics;

/// <summary>A radix sort, several times faster than the general one on a full history.</summary>
internal static class FloatSort
{
    public static void Sort(Span<float> values)
    {
        var keys = MemoryMarshal.Cast<float, uint>(values);
        Span<uint> other = stackalloc uint[keys.Length];
        Span<int> starts = stackalloc int[4 * 256];
        foreach (ref var key in keys)
        {
            // Flipping the sign, and all bits of a negative number, makes the bits sort as the numbers do.
            key ^= (uint)((int)key >> 31) | 0x80000000;
            starts[(byte)key]++;
            starts[256 + (byte)(key >> 8)]++;
            starts[512 + (byte)(key >> 16)]++;
            starts[768 + (byte)(key >> 24)]++;
        }

        Distribute(keys, other, starts[..256], 0);
        Distribute(other, keys, starts[256..512], 8);
        Distribute(keys, other, starts[512..768], 16);
        Distribute(other, keys, starts[768..], 24);
        foreach (ref var key in keys)
        {
            key ^= (uint)((int)~key >> 31) | 0x80000000;
        }
    }

    private static void Distribute(ReadOnlySpan<uint> from, Span<uint> to, Span<int> counts, int shift)
    {
        var start = 0;
        foreach (ref var count in counts)
        {
            (count, start) = (start, start + count);
        }

        foreach (var key in from)
        {
            to[counts[(byte)(key >> shift)]++] = key;
        }
    }
}
