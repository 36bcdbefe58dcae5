using System.Runtime.CompilerServices;

namespace Monitor.Detectors.Retrospective;

/// <summary>Partial sums of centred scores, which start and end at zero.</summary>
internal static class Bridge
{
    /// <summary>A long bridge is used piece by piece, while the piece is in the cache.</summary>
    public const int PieceLength = 1 << 14;

    /// <summary>Sets bridge[k] to the sum of the first k scores.</summary>
    public static void Fill(ReadOnlySpan<double> scores, Span<double> bridge)
    {
        bridge[0] = 0;
        Continue(scores, bridge);
    }

    /// <summary>The same for a bridge that goes on from its first point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Continue(ReadOnlySpan<double> scores, Span<double> bridge)
    {
        var sums = bridge.Slice(1, scores.Length);
        var sum = bridge[0];
        for (var i = 0; i < scores.Length; i++)
        {
            sums[i] = sum += scores[i];
        }
    }

    public static double[] Of(ReadOnlySpan<double> scores)
    {
        var bridge = new double[scores.Length + 1];
        Fill(scores, bridge);
        return bridge;
    }

    /// <summary>The largest absolute sum of <paramref name="window"/> neighbouring scores.</summary>
    public static double LargestIncrement(ReadOnlySpan<double> bridge, int window)
    {
        var largest = 0.0;
        for (var k = window; k < bridge.Length; k++)
        {
            largest = double.MaxNative(largest, Math.Abs(bridge[k] - bridge[k - window]));
        }

        return largest;
    }
}
