using System.Runtime.CompilerServices;
using Monitor.Detectors.Retrospective;

namespace Monitor.Detectors.Streaming.Reference;

/// <summary>Uniform numbers that depend on a value's index alone, so that breaking ties at random stays repeatable.</summary>
internal readonly struct Dither
{
    private const float PerStep = 1f / (1 << 24);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Dither(long index)
    {
        var bits = Mix(index);
        (Index, OfValue, OfRank) = (index, ((int)(bits >> 40) * PerStep) - 0.5f, (int)(bits & 0xFFFFFF) * PerStep);
    }

    public long Index { get; }

    /// <summary>Between -1/2 and 1/2: spreads a rounded value over its step.</summary>
    public float OfValue { get; }

    /// <summary>From 0 to below 1: picks a rank within a cell.</summary>
    public float OfRank { get; }

    /// <summary>The numbered output of the SplitMix64 generator with the seed 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Mix(long index) => SplitMix.Finalise((ulong)(index + 1) * 0x9E3779B97F4A7C15);
}
