using System.Runtime.CompilerServices;

namespace Monitor.Detectors.Streaming.Preparation;

/// <summary>Uniform numbers that depend on a value's index alone, so that breaking ties at random stays repeatable.</summary>
internal static class Dither
{
    private const float PerStep = 1f / (1 << 24);

    /// <summary>Between -1/2 and 1/2: spreads a rounded value over its step.</summary>
    public static float ForValue(long index) => ((int)(Mix(index) >> 40) * PerStep) - 0.5f;

    /// <summary>From 0 to below 1: picks a rank within a cell.</summary>
    public static float ForRank(long index) => (int)(Mix(index) & 0xFFFFFF) * PerStep;

    /// <summary>The output function of the SplitMix64 generator.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Mix(long index)
    {
        var bits = (ulong)(index + 1) * 0x9E3779B97F4A7C15;
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }
}
