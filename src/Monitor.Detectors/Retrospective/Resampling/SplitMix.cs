using System.Runtime.CompilerServices;

namespace Monitor.Detectors.Retrospective;

/// <summary>The SplitMix64 generator. Unlike <see cref="Random"/>, its sequence is the same in every version of .NET.</summary>
internal struct SplitMix(ulong state)
{
    private ulong _state = state;

    /// <summary>A seed for the numbered one of many independent streams.</summary>
    public static ulong Derive(ulong seed, long stream) => new SplitMix(new SplitMix(seed).Next() ^ (ulong)stream).Next();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong Next()
    {
        var z = _state += 0x9E3779B97F4A7C15;
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }

    /// <summary>Fisher-Yates. One draw yields two indices, with a bias below length² / 2^64.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Shuffle<T>(Span<T> items)
    {
        var random = this;
        for (var left = items.Length; left > 1; left -= 2)
        {
            var draw = random.Next();
            var first = (int)(Math.BigMul(draw, (ulong)left) >> 64);
            var second = (int)(Math.BigMul(draw * (ulong)left, (ulong)(left - 1)) >> 64);
            (items[first], items[left - 1]) = (items[left - 1], items[first]);
            (items[second], items[left - 2]) = (items[left - 2], items[second]);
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
