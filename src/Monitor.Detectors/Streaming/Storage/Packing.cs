using System.Numerics;

namespace Monitor.Detectors.Streaming.Storage;

/// <summary>
/// Saves values without loss. Most sources write a few decimals, and such values take 1, 2 or 4 bytes each
/// as whole steps from the one before; any others take their 8.
/// </summary>
internal static class Packing
{
    private const int MostDecimals = 12;
    private const byte AsTheyAre = byte.MaxValue;

    // Whole numbers up to here, and their differences, are exact in a double.
    private const double LargestWhole = 1e15;

    private static readonly double[] PowersOfTen = [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12];

    /// <summary>Writes the values, or reads as many as there is room for.</summary>
    public static void Transfer(StateCodec codec, Span<double> values)
    {
        Span<int> steps = stackalloc int[values.Length];
        var decimals = codec.Pass(codec.IsReading ? default : ToSteps(values, steps));
        if (decimals == AsTheyAre)
        {
            codec.Items(values);
            return;
        }

        var scale = decimals <= MostDecimals ? PowersOfTen[decimals] : throw StateCodec.Damaged();
        var whole = codec.Pass(values.IsEmpty ? 0 : (long)Math.Round(values[0] * scale));
        Transfer(codec, steps);
        for (var i = 0; codec.IsReading && i < values.Length; i++)
        {
            values[i] = (whole += steps[i]) / scale;
        }
    }

    private static void Transfer(StateCodec codec, Span<int> steps)
    {
        var bits = 0;
        foreach (var step in steps)
        {
            bits |= step ^ (step >> 31);
        }

        switch (codec.Pass((byte)(bits <= sbyte.MaxValue ? 1 : bits <= short.MaxValue ? 2 : 4)))
        {
            case 1:
                TransferAs<sbyte>(codec, steps);
                break;
            case 2:
                TransferAs<short>(codec, steps);
                break;
            default:
                codec.Items(steps);
                break;
        }
    }

    private static void TransferAs<T>(StateCodec codec, Span<int> steps)
        where T : unmanaged, IBinaryInteger<T>
    {
        Span<T> narrow = stackalloc T[steps.Length];
        for (var i = 0; i < steps.Length; i++)
        {
            narrow[i] = T.CreateTruncating(steps[i]);
        }

        codec.Items(narrow);
        for (var i = 0; codec.IsReading && i < steps.Length; i++)
        {
            steps[i] = int.CreateTruncating(narrow[i]);
        }
    }

    /// <summary>The fewest decimals that give every value back exactly. Too few fail within a value or two, so the search is short.</summary>
    private static byte ToSteps(ReadOnlySpan<double> values, Span<int> steps)
    {
        for (byte decimals = 0; decimals <= MostDecimals; decimals++)
        {
            if (TrySteps(values, PowersOfTen[decimals], steps))
            {
                return decimals;
            }
        }

        return AsTheyAre;
    }

    private static bool TrySteps(ReadOnlySpan<double> values, double scale, Span<int> steps)
    {
        var previous = values.IsEmpty ? 0 : Math.Round(values[0] * scale);
        for (var i = 0; i < values.Length; i++)
        {
            var whole = Math.Round(values[i] * scale);
            if (whole / scale != values[i] || Math.Abs(whole) > LargestWhole || Math.Abs(whole - previous) > int.MaxValue)
            {
                return false;
            }

            (steps[i], previous) = (double.ConvertToIntegerNative<int>(whole - previous), whole);
        }

        return true;
    }
}
