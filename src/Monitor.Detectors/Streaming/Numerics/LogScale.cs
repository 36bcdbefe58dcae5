using System.Runtime.CompilerServices;

namespace Monitor.Detectors.Streaming.Numerics;

/// <summary>Logarithms in whole ticks that fit two bytes, by plain arithmetic so that every processor agrees.</summary>
internal static class LogScale
{
    public const int TicksPerOctave = 256;

    /// <summary>The ticks in a natural logarithm of 1.</summary>
    public const double TicksPerNeper = TicksPerOctave / 0.6931471805599453;

    public const double TicksPerDecade = TicksPerNeper * 2.302585092994046;

    /// <summary>Below the logarithm of every number, 0 included.</summary>
    public const short None = short.MinValue;

    // Leaves room to square a number and add a margin.
    private const float Smallest = 1f / (1L << 55);
    private const float Largest = 1L << 55;

    /// <summary>Within four ticks: a parabola stands in for the logarithm within each octave.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Of(float value)
    {
        var bits = BitConverter.SingleToInt32Bits(float.MinNative(float.MaxNative(value, Smallest), Largest));
        var share = (bits >> 11) & 0xFFF;
        return (((bits >> 23) - 127) * TicksPerOctave) + ((share + ((share * (4096 - share) >> 12) * 355 >> 10)) >> 4);
    }

    /// <summary>The natural logarithm, as coarsely.</summary>
    public static double Nepers(double value) => Of((float)value) / TicksPerNeper;

    /// <summary>To six digits, since the last bit of a power can depend on the processor.</summary>
    public static double ToNumber(double ticks) => Rounding.ToSixDigits(Math.Pow(2, ticks / TicksPerOctave));
}
