using System.Runtime.CompilerServices;

namespace Monitor.Detectors.Streaming.Watching;

/// <summary>One whole number for each window of the ratio detector.</summary>
[InlineArray(RatioDetector.Windows)]
internal struct WindowSums
{
    private int first;
}

/// <summary>Moving means of a size whose mean in the reference is 1, over windows of 8 to 256 values.</summary>
internal struct RatioDetector
{
    public const int Windows = 6;

    /// <summary>The size 1. Whole numbers keep the moving sums free of accumulated rounding.</summary>
    public const int One = 1024;

    private const int Longest = 256;

    private WindowSums excess;
    private int next;
    private Excesses recent;

    public static int Length(int window) => 8 << window;

    /// <summary>The length of the longest window whose mean is now out of bounds, or 0. A window that is not yet full counts the rest as 1.</summary>
    public int Add(int size, in RatioBounds bounds)
    {
        var longestOut = 0;
        for (var window = 0; window < Windows; window++)
        {
            var sum = excess[window] += size - One - recent[(next - Length(window)) & (Longest - 1)];
            longestOut = sum > bounds.Upper[window] || sum < bounds.Lower[window] ? Length(window) : longestOut;
        }

        recent[next & (Longest - 1)] = (short)(size - One);
        next = (next + 1) & (Longest - 1);
        return longestOut;
    }

    [InlineArray(Longest)]
    private struct Excesses
    {
        private short first;
    }
}
