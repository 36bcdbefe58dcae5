using System.Numerics;
using System.Runtime.CompilerServices;

namespace Monitor.Detectors.Streaming.Numerics;

internal static class QuickExp
{
    private const double Ln2 = 0.6931471805599453;

    /// <summary>The exponentials of numbers between -700 and 700, to five digits: a power of two, times the series of what is left.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Of(Vector<double> log)
    {
        // Adding this leaves the nearest whole number in the lowest bits.
        var rounder = Vector.Create(1.5 * (1L << 52));
        var rounded = (log * (1 / Ln2)) + rounder;
        var rest = log - ((rounded - rounder) * Ln2);
        var square = rest * rest;
        var series = Vector<double>.One + rest
            + (square * (Vector.Create(1.0 / 2) + (rest * (1.0 / 6)) + (square * (Vector.Create(1.0 / 24) + (rest * (1.0 / 120))))));
        return series * Vector.AsVectorDouble((Vector.AsVectorInt64(rounded) + Vector.Create(1023L)) << 52);
    }
}
