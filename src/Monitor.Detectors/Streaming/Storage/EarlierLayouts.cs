using System.Numerics;
using System.Runtime.InteropServices;

namespace Monitor.Detectors.Streaming.Storage;

/// <summary>Reads the retained values and times as layouts 1 and 2 have them, and knows the sizes of what layouts 1 to 3 alone hold.</summary>
internal static class EarlierLayouts
{
    /// <summary>A GARCH forecast.</summary>
    public const int ForecastBytes = 2 * sizeof(double);

    /// <summary>The usual size and the clustering of returns.</summary>
    public const int ReturnsFitBytes = (4 * sizeof(double)) + sizeof(int);

    private const int MissingStep = int.MinValue;
    private const int HasRemainder = 16;
    private const int ExponentMask = 15;
    private const int MantissaShift = 5;

    /// <summary>Decimal values were saved as whole steps from the one before, in 1, 2 or 4 bytes, and any others as they are.</summary>
    public static ValueRing ReadValues(StateCodec codec)
    {
        Span<double> values = stackalloc double[codec.Length(0, SeriesRecord.Capacity)];
        if (codec.Pass(default(ValueCode)) is { IsDecimal: true } code)
        {
            var first = codec.Pass(0L);
            var wholes = MemoryMarshal.Cast<double, long>(values);
            switch (codec.Pass<byte>(0))
            {
                case 1:
                    AddUp<sbyte>(codec, first, wholes);
                    break;
                case 2:
                    AddUp<short>(codec, first, wholes);
                    break;
                default:
                    AddUp<int>(codec, first, wholes);
                    break;
            }

            code.Decode(wholes, values);
        }
        else
        {
            codec.Items(values);
        }

        var ring = new ValueRing();
        foreach (var value in values)
        {
            ring.Add(value);
        }

        return ring;
    }

    /// <summary>Even times were saved as one step, and others as a step each. A step has eight digits, and the latest longer ones have their remainders apart.</summary>
    public static TimeRing ReadTimes(StateCodec codec, int held)
    {
        var (latest, _, evenStep) = (codec.Pass(0L), codec.Pass(0L), codec.Pass(0));
        Span<int> steps = stackalloc int[codec.Length(0, held)];
        codec.Items(steps);
        Span<long> remainders = stackalloc long[codec.Length(0, SeriesRecord.Capacity)];
        codec.Items(remainders);
        Span<long> gaps = stackalloc long[held];
        for (int age = 1, used = 0; age <= held; age++)
        {
            var step = age <= steps.Length ? steps[^age] : evenStep;
            var remainder = (step & HasRemainder) != 0 && used < remainders.Length ? remainders[^++used] : 0;
            gaps[^age] = step == MissingStep ? TimeRing.Missing : Decode(step) + remainder;
        }

        return new TimeRing(gaps, latest);
    }

    private static long Decode(int step)
    {
        long gap = step >> MantissaShift;
        for (var exponent = step & ExponentMask; exponent > 0; exponent--)
        {
            gap *= 10;
        }

        return gap;
    }

    private static void AddUp<T>(StateCodec codec, long whole, Span<long> wholes)
        where T : unmanaged, IBinaryInteger<T>
    {
        Span<T> steps = stackalloc T[wholes.Length];
        codec.Items(steps);
        for (var i = 0; i < wholes.Length; i++)
        {
            wholes[i] = whole += long.CreateTruncating(steps[i]);
        }
    }
}
