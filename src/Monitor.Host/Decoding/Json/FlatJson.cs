using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Monitor.Host.Decoding.Json;

/// <summary>
/// The quick path for the commonest record: one object without nesting or escapes.
/// It gives up on anything else, and <see cref="JsonWalker"/> then has the last word.
/// </summary>
internal static class FlatJson
{
    private const int GaveUp = int.MaxValue - 1;
    private const int VectorBytes = 16;

    public static bool TryScan(ReadOnlySpan<byte> record, PathNode root, FoundFields found)
    {
        if (At(record, 0) != '{' || root.EveryKey is not null)
        {
            return false;
        }

        if (record.Length < VectorBytes)
        {
            return TryScanShort(record, root, found);
        }

        found.Clear();
        int item = found.Open(root, FoundFields.NoParent, default);
        int at = 0;
        do
        {
            int keyStart = SkipSpace(record, at + 1) + 1;
            int keyEnd = At(record, keyStart - 1) == '"' ? EndOfText(record, keyStart) : GaveUp;
            if (At(record, keyEnd + 1) != ':')
            {
                return false;
            }

            at = ReadValue(record, SkipSpace(record, keyEnd + 2), out var token);
            if (root.Find(record[keyStart..keyEnd]) is { Slot: >= 0 } field)
            {
                found.Set(item, field, token);
            }
        }
        while (At(record, at) == ',');

        return At(record, at) == '}' && (at + 1 == record.Length || !record[(at + 1)..].ContainsAnyExcept(" \r\n"u8));
    }

    private static bool TryScanShort(ReadOnlySpan<byte> record, PathNode root, FoundFields found)
    {
        Span<byte> padded = stackalloc byte[VectorBytes];
        padded.Fill((byte)' ');
        record.CopyTo(padded);
        return TryScan(padded, root, found);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int ReadValue(ReadOnlySpan<byte> record, int start, out Token token)
    {
        int end;
        switch (At(record, start))
        {
            case '"':
                end = EndOfText(record, start + 1);
                token = new Token(TokenKind.Text, start + 1, end - start - 1);
                return end + 1;
            case 'n':
                token = new Token(TokenKind.Null, 0, 0);
                return record[start..].StartsWith("null"u8) ? start + 4 : GaveUp;
            case 't' or 'f':
                end = record[start..].StartsWith("true"u8) ? start + 4 : record[start..].StartsWith("false"u8) ? start + 5 : GaveUp;
                token = new Token(TokenKind.Boolean, start, end - start);
                return end;
            default:
                end = EndOfNumber(record, start);
                token = new Token(TokenKind.Number, start, end - start);
                return end;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int EndOfText(ReadOnlySpan<byte> record, int at)
    {
        for (; (uint)at < (uint)record.Length; at += VectorBytes)
        {
            var bytes = BytesFrom(record, at);
            var enders = Vector128.Equals(bytes, Vector128.Create((byte)'"')) | Vector128.Equals(bytes, Vector128.Create((byte)'\\')) | Vector128.LessThan(bytes, Vector128.Create((byte)' '));
            if (enders.ExtractMostSignificantBits() is not 0 and var places)
            {
                at += BitOperations.TrailingZeroCount(places);
                return At(record, at) == '"' ? at : GaveUp;
            }
        }

        return GaveUp;
    }

    private static int EndOfNumber(ReadOnlySpan<byte> record, int at)
    {
        at += At(record, at) == '-' ? 1 : 0;
        at = At(record, at) == '0' ? at + 1 : EndOfDigits(record, at);
        if (At(record, at) == '.')
        {
            at = EndOfDigits(record, at + 1);
        }

        return At(record, at) is 'e' or 'E' ? EndOfDigits(record, At(record, at + 1) is '+' or '-' ? at + 2 : at + 1) : at;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int EndOfDigits(ReadOnlySpan<byte> record, int start)
    {
        for (int at = start; (uint)at < (uint)record.Length; at += VectorBytes)
        {
            if (Vector128.GreaterThan(BytesFrom(record, at) - Vector128.Create((byte)'0'), Vector128.Create((byte)9)).ExtractMostSignificantBits() is not 0 and var places)
            {
                at += BitOperations.TrailingZeroCount(places);
                return at > start ? at : GaveUp;
            }
        }

        return GaveUp;
    }

    /// <summary>Past the record's end they are zeros. For so few bytes, a call of the framework's search costs more than the search.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<byte> BytesFrom(ReadOnlySpan<byte> record, int at) => at <= record.Length - VectorBytes
        ? Vector128.Create(record.Slice(at, VectorBytes))
        : Vector128.Shuffle(Vector128.Create(record[^VectorBytes..]), Vector128<byte>.Indices + Vector128.Create((byte)(at + VectorBytes - record.Length)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int SkipSpace(ReadOnlySpan<byte> record, int at) => At(record, at) == ' ' ? at + 1 : at;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static char At(ReadOnlySpan<byte> record, int index) => (uint)index < (uint)record.Length ? (char)record[index] : '\0';
}
