using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Monitor.Host.Decoding.Json;

/// <summary>
/// The quick path for the commonest record: one object without nesting or escapes.
/// It gives up on anything else, and <see cref="JsonWalker"/> then has the last word.
/// </summary>
internal sealed class FlatJson(PathNode root, FoundFields found)
{
    private const int GaveUp = int.MaxValue - 1;
    private const int VectorBytes = 16;

    // The records of a feed mostly have the same keys in the same order, so each place remembers its latest key.
    private readonly Key[] latestKeys = new Key[16];

    public bool TryScan(ReadOnlySpan<byte> record)
    {
        if (At(record, 0) != '{' || root.EveryKey is not null)
        {
            return false;
        }

        if (record.Length < VectorBytes)
        {
            return TryScanShort(record);
        }

        found.Clear();
        int item = found.Open(root, FoundFields.NoParent, default);
        int at = 0, place = 0;
        do
        {
            ref var key = ref latestKeys[place++ & (latestKeys.Length - 1)];
            if (!key.Begins(BytesFrom(record, at)) && !TryReadKey(record, at, out key))
            {
                return false;
            }

            at = ReadValue(record, SkipSpace(record, at + key.Length), out var token);
            if (key.Field is { } field)
            {
                found.Set(item, field, token);
            }
        }
        while (At(record, at) == ',');

        return At(record, at) == '}' && (at + 1 == record.Length || !record[(at + 1)..].ContainsAnyExcept(" \r\n"u8));
    }

    private bool TryReadKey(ReadOnlySpan<byte> record, int at, out Key key)
    {
        int start = SkipSpace(record, at + 1) + 1;
        int end = At(record, start - 1) == '"' ? EndOfText(record, start) : GaveUp;
        bool isKey = At(record, end + 1) == ':';
        key = isKey ? new Key(BytesFrom(record, at), end + 2 - at, root.Find(record[start..end]) is { Slot: >= 0 } field ? field : null) : default;
        return isKey;
    }

    private bool TryScanShort(ReadOnlySpan<byte> record)
    {
        Span<byte> padded = stackalloc byte[VectorBytes];
        padded.Fill((byte)' ');
        record.CopyTo(padded);
        return TryScan(padded);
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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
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

    /// <summary>The bytes from the brace or comma before a key up to its colon, and the field that it names.</summary>
    private readonly record struct Key(Vector128<byte> FirstBytes, int Length, PathNode? Field)
    {
        /// <summary>Always false for a key that is longer than a vector.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool Begins(Vector128<byte> bytes) => Length > 0 && BitOperations.TrailingZeroCount(~Vector128.Equals(bytes, FirstBytes).ExtractMostSignificantBits()) >= Length;
    }
}
