using System.Runtime.CompilerServices;
using MathNet.Numerics.Distributions;

namespace Monitor.Detectors.Streaming.Reference;

/// <summary>The size of the standard normal value that has a given rank, in whole steps so that sums of it are exact.</summary>
internal static class NormalScore
{
    public const int StepsPerDeviation = 64;

    private const int Resolution = 4096;

    private static readonly byte[] Sizes =
        [.. Enumerable.Range(0, Resolution).Select(i => (byte)Math.Round(StepsPerDeviation * Math.Abs(Normal.InvCDF(0, 1, (i + 0.5) / Resolution))))];

    /// <summary>The score of the rank that lies the given share of the way through the interval.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static byte Size(RankInterval rank, float share) =>
        Sizes[Math.Min(Resolution - 1, float.ConvertToIntegerNative<int>((rank.Low + (share * (rank.High - rank.Low))) * Resolution))];
}
