using System.Buffers;
using System.Runtime.CompilerServices;

namespace Monitor.Host.Decoding.Json;

/// <summary>
/// The quick path for the commonest record: one object without nesting or escapes.
/// It gives up on anything else, and <see cref="JsonWalker"/> then has the last word.
/// </summary>
internal static class FlatJson
{
    private const int GaveUp = int.MaxValue - 1;

    private static readonly SearchValues<byte> TextEnders = SearchValues.Create([(byte)'"', (byte)'\\', .. Enumerable.Range(0, ' ').Select(control => (byte)control)]);

    public static bool TryScan(ReadOnlySpan<byte> record, PathNode root, FoundFields found)
    {
        if (At(record, 0) != '{' || root.EveryKey is not null)
        {
            return false;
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

        return At(record, at) == '}' && record[(at + 1)..] is [] or [(byte)'\n'] or [(byte)'\r', (byte)'\n'];
    }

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
        int length = at < record.Length ? record[at..].IndexOfAny(TextEnders) : -1;
        return length >= 0 && record[at + length] == '"' ? at + length : GaveUp;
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
        int length = start < record.Length ? record[start..].IndexOfAnyExceptInRange((byte)'0', (byte)'9') : -1;
        return length > 0 ? start + length : GaveUp;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int SkipSpace(ReadOnlySpan<byte> record, int at) => At(record, at) == ' ' ? at + 1 : at;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static char At(ReadOnlySpan<byte> record, int index) => (uint)index < (uint)record.Length ? (char)record[index] : '\0';
}
