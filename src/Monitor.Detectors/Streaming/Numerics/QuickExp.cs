using System.Runtime.CompilerServices;

namespace Monitor.Detectors.Streaming.Numerics;

internal static class QuickExp
{
    private const double Ln2 = 0.6931471805599453;

    /// <summary>The exponential of a number between -700 and 700, to five digits: a power of two, times the series of what is left.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Of(double log)
    {
        var octaves = Math.Round(log * (1 / Ln2));
        var rest = log - (octaves * Ln2);
        var square = rest * rest;
        var series = 1 + rest + (square * ((1.0 / 2) + (rest * (1.0 / 6)) + (square * ((1.0 / 24) + (rest * (1.0 / 120))))));
        return series * BitConverter.Int64BitsToDouble((double.ConvertToIntegerNative<long>(octaves) + 1023) << 52);
    }
}
