using System.Runtime.CompilerServices;
using System.Text.Json;

namespace Monitor.Host.Decoding.Json;

internal enum TokenKind : byte
{
    Absent,
    Null,
    Number,
    Text,
    Boolean,
    Container,
}

/// <summary>Where a value stands in its record or, if it had escapes, in the text that was unescaped.</summary>
internal readonly record struct Token(TokenKind Kind, int Start, int Length, bool Unescaped = false);

/// <summary>The record itself, or one of the things that a <c>[]</c> or <c>*</c> goes through.</summary>
internal readonly record struct Item(PathNode Owner, int Parent, Token Key, int FirstSlot);

/// <summary>The fields found in one record. It is used again for the next, so that decoding allocates nothing.</summary>
internal sealed class FoundFields
{
    public const int NoParent = -1;

    private const int MostSlots = 16 * MessageLimits.Items;

    private Item[] items = new Item[4];
    private Token[] slots = new Token[16];
    private byte[] unescaped = [];
    private int slotCount;
    private int unescapedLength;

    public int Count { get; private set; }

    /// <summary>Whether a <c>[]</c> or <c>*</c> met nothing to go through: a batch without readings, not a missing field.</summary>
    public bool SawEmptyBatch { get; set; }

    public bool IsFull => Count > MessageLimits.Items || slotCount > MostSlots;

    public ref readonly Item this[int item] => ref items[item];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Clear() => (Count, slotCount, unescapedLength, SawEmptyBatch) = (0, 0, 0, false);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Open(PathNode owner, int parent, Token key)
    {
        Reserve(ref items, Count + 1);
        Reserve(ref slots, slotCount + owner.SlotCount);
        foreach (ref var slot in slots.AsSpan(slotCount, owner.SlotCount))
        {
            slot = default;
        }

        items[Count] = new Item(owner, parent, key, slotCount);
        slotCount += owner.SlotCount;
        return Count++;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set(int item, PathNode field, Token token) => slots[items[item].FirstSlot + field.Slot] = token;

    /// <summary>The field of this item, or of an item that holds it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Token Get(int item, PathNode field)
    {
        while (item != NoParent && items[item].Owner != field.Owner)
        {
            item = items[item].Parent;
        }

        return item == NoParent ? default : slots[items[item].FirstSlot + field.Slot];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<byte> TextOf(Token token, ReadOnlySpan<byte> record) => (token.Unescaped ? unescaped : record).Slice(token.Start, token.Length);

    /// <summary>The string or key that the reader is on.</summary>
    public Token TextAt(ref Utf8JsonReader reader)
    {
        if (!reader.ValueIsEscaped)
        {
            return new Token(TokenKind.Text, (int)reader.TokenStartIndex + 1, reader.ValueSpan.Length);
        }

        Reserve(ref unescaped, unescapedLength + reader.ValueSpan.Length);
        var token = new Token(TokenKind.Text, unescapedLength, reader.CopyString(unescaped.AsSpan(unescapedLength)), Unescaped: true);
        unescapedLength += token.Length;
        return token;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Reserve<T>(ref T[] array, int length)
    {
        if (length > array.Length)
        {
            Array.Resize(ref array, Math.Max(length, 2 * array.Length));
        }
    }
}
