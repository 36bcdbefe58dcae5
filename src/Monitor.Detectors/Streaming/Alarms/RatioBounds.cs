using System.Collections.Concurrent;
using System.Runtime.Intrinsics;

namespace Monitor.Detectors.Streaming.Alarms;

/// <summary>How far each window's sum may stray. Every window and direction gets an equal part of the budget.</summary>
internal struct RatioBounds
{
    private static readonly ConcurrentDictionary<double, RatioBounds> Known = new();

    public Vector256<int> Upper;
    public Vector256<int> Lower;

    public static RatioBounds None => new() { Upper = Vector256.Create(int.MaxValue), Lower = Vector256.Create(int.MinValue) };

    /// <summary>The run length is rounded up to seven bits, by under 2%, so that all fits of all series share the 64 results of each octave.</summary>
    public static RatioBounds For(double runLength)
    {
        const long LowBits = (1L << 46) - 1;
        return Known.GetOrAdd(BitConverter.Int64BitsToDouble((BitConverter.DoubleToInt64Bits(runLength) + LowBits) & ~LowBits), Solve);
    }

    /// <summary>Mean squared normal scores are chi-squared.</summary>
    private static RatioBounds Solve(double runLength)
    {
        var bounds = None;
        var surprise = Math.Log(2 * MovingRatio.Windows * runLength);
        for (var window = 0; window < MovingRatio.Windows; window++)
        {
            var length = MovingRatio.Length(window);
            bounds.Set(window, ChiSquaredRatio(length, surprise, -1), ChiSquaredRatio(length, surprise, 1));
        }

        return bounds;
    }

    /// <summary>
    /// Solves for the ratio r that a moving mean of squares crosses once in exp(surprise) values. The saddle-point tail
    /// exp(-n (r - 1 - ln r) / 2) / (|r - 1| sqrt(pi n)) is divided by the length of an excursion, about 1 + 2 r / (r - 1)^2.
    /// </summary>
    private static double ChiSquaredRatio(int length, double surprise, int side)
    {
        var (near, far) = (side * Math.Sqrt(2.0 / length), side * 16.0);
        for (var step = 0; step < 16; step++)
        {
            var log = (near + far) / 2;
            var excess = Math.Exp(log) - 1;
            var rarity = Math.Abs(excess) * Math.Sqrt(Math.PI * length) * (1 + (2 * (excess + 1) / (excess * excess)));
            (near, far) = (length * (excess - log) / 2) + Math.Log(rarity) < surprise ? (log, far) : (near, log);
        }

        return Math.Exp(far);
    }

    private void Set(int window, double lowest, double highest)
    {
        var sum = (double)MovingRatio.One * MovingRatio.Length(window);
        Lower = Lower.WithElement(window, (int)Math.Floor((lowest - 1) * sum));
        Upper = Upper.WithElement(window, (int)Math.Min(int.MaxValue, (highest - 1) * sum));
    }
}
