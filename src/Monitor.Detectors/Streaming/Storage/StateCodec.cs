using System.Numerics;
using System.Runtime.InteropServices;

namespace Monitor.Detectors.Streaming.Storage;

/// <summary>
/// Moves state to a writer or from a reader. Each part lists its fields once, for both directions, so the two cannot drift apart.
/// Only numbers travel, little-endian. A part that gains a field moves it only when <see cref="Layout"/> is new enough to have it.
/// </summary>
internal sealed class StateCodec
{
    /// <summary>The layout that is written. Every earlier one can still be read.</summary>
    public const byte LatestLayout = 3;

    private readonly BinaryWriter? writer;
    private readonly BinaryReader? reader;
    private uint checksum = uint.MaxValue;

    public StateCodec(BinaryWriter writer) => this.writer = writer;

    public StateCodec(BinaryReader reader) => this.reader = reader;

    public bool IsReading => reader is not null;

    /// <summary>The layout of the bytes; known after <see cref="Open"/>.</summary>
    public byte Layout { get; private set; }

    public static InvalidDataException Damaged() => new("The saved series is damaged.");

    /// <summary>Begins the state with its layout.</summary>
    public void Open()
    {
        Layout = Pass(LatestLayout);
        if (Layout is 0 or > LatestLayout)
        {
            throw new InvalidDataException($"The saved series has layout {Layout}, and this version reads up to {LatestLayout}: it is damaged, or from a newer version.");
        }
    }

    public void Value<T>(ref T value)
        where T : unmanaged => Items(new Span<T>(ref value));

    /// <summary>Writes the value and returns it, or returns what was read in its place.</summary>
    public T Pass<T>(T value)
        where T : unmanaged
    {
        Value(ref value);
        return value;
    }

    public bool Flag(bool flag) => Pass((byte)(flag ? 1 : 0)) != 0;

    public T? Optional<T>(T? value)
        where T : unmanaged => Flag(value.HasValue) ? Pass(value.GetValueOrDefault()) : null;

    public DateTime? Time(DateTime? time) =>
        Optional(time?.Ticks) is { } ticks ? new DateTime(Math.Clamp(ticks, 0, DateTime.MaxValue.Ticks), DateTimeKind.Utc) : null;

    public string? Text(string? text)
    {
        const int Longest = 1000;
        Span<char> letters = stackalloc char[Length(text?.Length ?? 0, Longest)];
        text?.CopyTo(letters);
        Items(letters);
        return letters.IsEmpty ? null : new string(letters);
    }

    public int Length(int length, int most)
    {
        Value(ref length);
        return length >= 0 && length <= most ? length : throw Damaged();
    }

    /// <summary>Fails with the message unless the saved value is the given one.</summary>
    public void Expect<T>(T value, string message)
        where T : unmanaged, IEquatable<T>
    {
        if (!Pass(value).Equals(value))
        {
            throw new InvalidDataException(message);
        }
    }

    public void Items<T>(Span<T> items)
        where T : unmanaged
    {
        var bytes = MemoryMarshal.AsBytes(items);
        writer?.Write(bytes);
        for (var rest = bytes; reader is not null && !rest.IsEmpty;)
        {
            var read = reader.Read(rest);
            rest = read > 0 ? rest[read..] : throw new InvalidDataException("The saved series is cut short.");
        }

        checksum = Checksum(checksum, bytes);
    }

    /// <summary>Ends the state with its checksum. Nothing that was read may be relied on before this.</summary>
    public void Seal() => Expect(checksum, "The saved series is damaged: its checksum does not match.");

    /// <summary>CRC-32C, which does not depend on how the bytes are cut into calls.</summary>
    public static uint Checksum(uint crc, ReadOnlySpan<byte> bytes)
    {
        foreach (var word in MemoryMarshal.Cast<byte, ulong>(bytes))
        {
            crc = BitOperations.Crc32C(crc, word);
        }

        foreach (var single in bytes[(bytes.Length & ~7)..])
        {
            crc = BitOperations.Crc32C(crc, single);
        }

        return crc;
    }
}
