using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace Monitor.Detectors.Retrospective;

/// <summary>The SplitMix64 generator. Unlike <see cref="Random"/>, its sequence is the same in every version of .NET.</summary>
internal struct SplitMix(ulong state)
{
    private ulong _state = state;

    /// <summary>A seed for the numbered one of many independent streams.</summary>
    public static ulong Derive(ulong seed, long stream) => new SplitMix(new SplitMix(seed).Next() ^ (ulong)stream).Next();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong Next() => Finalise(_state += 0x9E3779B97F4A7C15);

    /// <summary>The output function: a bijection in which every bit of the result depends on every bit of the argument.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Finalise(ulong z)
    {
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }

    /// <summary>Scales a draw to a number below <paramref name="bound"/>. On x86, Math.BigMul also stores the unwanted half, which slows a shuffle by half.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Below(ulong bound, ulong draw) => Bmi2.X64.IsSupported ? Bmi2.X64.MultiplyNoFlags(draw, bound) : Math.BigMul(draw, bound, out _);

    /// <summary>Copies the items in a random order, by the inside-out form of Fisher-Yates, which also works where the copy begins at or before them. One draw yields two places, with a bias below length² / 2^64.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Shuffle<T>(ReadOnlySpan<T> items, Span<T> shuffled)
    {
        var random = this;
        shuffled = shuffled[..items.Length];
        var i = items.Length % 2;
        items[..i].CopyTo(shuffled);
        for (; i < items.Length - 1; i += 2)
        {
            var (draw, places) = (random.Next(), (ulong)(uint)i + 1);
            var first = (int)Below(places, draw);
            var second = (int)Below(places + 1, draw * places);
            var (one, other) = (items[i], items[i + 1]);
            shuffled[i] = shuffled[first];
            shuffled[first] = one;
            shuffled[i + 1] = shuffled[second];
            shuffled[second] = other;
        }

        this = random;
    }

    /// <summary>Standard normal values by Marsaglia's polar method.</summary>
    public void FillNormal(Span<double> values)
    {
        for (var i = 0; i < values.Length;)
        {
            double u = NextSigned(), v = NextSigned(), radius = (u * u) + (v * v);
            if (radius is > 0 and < 1)
            {
                var factor = Math.Sqrt(-2 * Math.Log(radius) / radius);
                values[i++] = u * factor;
                if (i < values.Length)
                {
                    values[i++] = v * factor;
                }
            }
        }
    }

    private double NextSigned() => (long)Next() / -(double)long.MinValue;
}
