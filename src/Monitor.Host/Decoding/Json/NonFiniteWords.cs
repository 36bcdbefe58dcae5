using System.Buffers;

namespace Monitor.Host.Decoding.Json;

/// <summary>Python and others write NaN and Infinity bare, which JSON forbids. In quotes they cost one reading, not the record.</summary>
internal static class NonFiniteWords
{
    /// <summary>False where the record has no such word.</summary>
    public static bool TryQuote(ReadOnlySpan<byte> record, ArrayBufferWriter<byte> quoted)
    {
        quoted.ResetWrittenCount();
        int copied = 0;
        bool inText = false;
        for (int at = 0; at < record.Length; at++)
        {
            if (inText && record[at] == '\\')
            {
                at++;
            }
            else if (record[at] == '"')
            {
                inText = !inText;
            }
            else if (!inText && WordLength(record[at..]) is > 0 and var length)
            {
                quoted.Write(record[copied..at]);
                quoted.Write("\""u8);
                quoted.Write(record.Slice(at, length));
                quoted.Write("\""u8);
                copied = at + length;
                at = copied - 1;
            }
        }

        quoted.Write(record[copied..]);
        return copied > 0;
    }

    private static int WordLength(ReadOnlySpan<byte> text) =>
        text.StartsWith("NaN"u8) ? 3 : text.StartsWith("Infinity"u8) ? 8 : text.StartsWith("-Infinity"u8) ? 9 : 0;
}
