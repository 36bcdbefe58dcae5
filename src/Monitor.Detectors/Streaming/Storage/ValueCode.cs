using System.Numerics;

namespace Monitor.Detectors.Streaming.Storage;

/// <summary>
/// Turns values into whole numbers that lie close together, and back to equal values. Most sources write a few decimals, and such values
/// are counted in their last one; any others are taken by their bits.
/// </summary>
internal readonly record struct ValueCode(byte Decimals)
{
    private const byte MostDecimals = 12;
    private const byte ByBits = byte.MaxValue;

    // Whole numbers up to here are exact in a double.
    private const double LargestWhole = 1e15;

    private static readonly double[] PowersOfTen = [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12];

    public bool IsDecimal => Decimals <= MostDecimals;

    /// <summary>Encodes by the fewest decimals that give every value back. Too few fail within a value or two, so the search is short.</summary>
    public static ValueCode Choose(ReadOnlySpan<double> values, Span<long> wholes)
    {
        var code = new ValueCode(0);
        while (!code.TryEncode(values, wholes))
        {
            code = new ValueCode(code.Decimals < MostDecimals ? (byte)(code.Decimals + 1) : ByBits);
        }

        return code;
    }

    public bool TryEncode(ReadOnlySpan<double> values, Span<long> wholes)
    {
        if (!IsDecimal)
        {
            // With the sign last, values of one size are close whatever their signs.
            for (var i = 0; i < values.Length; i++)
            {
                wholes[i] = (long)BitOperations.RotateLeft(BitConverter.DoubleToUInt64Bits(values[i]), 1) ^ long.MinValue;
            }

            return true;
        }

        var scale = PowersOfTen[Decimals];
        for (var i = 0; i < values.Length; i++)
        {
            var whole = Math.Round(values[i] * scale);
            if (whole / scale != values[i] || Math.Abs(whole) > LargestWhole)
            {
                return false;
            }

            wholes[i] = double.ConvertToIntegerNative<long>(whole);
        }

        return true;
    }

    /// <summary>The two may share their memory.</summary>
    public void Decode(ReadOnlySpan<long> wholes, Span<double> values)
    {
        if (!IsDecimal)
        {
            for (var i = 0; i < wholes.Length; i++)
            {
                values[i] = BitConverter.UInt64BitsToDouble(BitOperations.RotateRight((ulong)(wholes[i] ^ long.MinValue), 1));
            }

            return;
        }

        var scale = PowersOfTen[Decimals];
        var done = 0;
        for (; done <= wholes.Length - Vector<long>.Count; done += Vector<long>.Count)
        {
            (Vector.ConvertToDouble(Vector.Create(wholes[done..])) / scale).CopyTo(values[done..]);
        }

        for (var i = done; i < wholes.Length; i++)
        {
            values[i] = wholes[i] / scale;
        }
    }
}
