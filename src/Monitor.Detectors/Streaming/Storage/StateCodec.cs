using System.Buffers;
using System.Numerics;
using System.Runtime.InteropServices;

namespace Monitor.Detectors.Streaming.Storage;

/// <summary>
/// Moves state to a writer or from a reader. Each part lists its fields once, for both directions, so the two cannot drift apart.
/// Only numbers travel, little-endian. From layout 4 on, a state is its layout, its length, named sections and a checksum.
/// A new part adds a section, which needs no new layout.
/// </summary>
internal sealed class StateCodec : IDisposable
{
    /// <summary>The layout that is written. Every earlier one can still be read.</summary>
    public const byte LatestLayout = 4;

    private const int LargestState = 1 << 17;

    private readonly BinaryReader? reader;
    private readonly byte[] buffer = ArrayPool<byte>.Shared.Rent(LargestState);
    private readonly Stack<Scope> enclosing = new();
    private Scope scope = new(0, LargestState, null);
    private int position;
    private int filled;

    /// <summary>Begins a state that <see cref="WriteTo"/> ends.</summary>
    public StateCodec()
    {
        Layout = Pass(LatestLayout);
        Pass(0);
    }

    /// <summary>Begins to read a state.</summary>
    public StateCodec(BinaryReader reader)
    {
        this.reader = reader;
        Layout = Pass(LatestLayout);
        if (Layout is 0 or > LatestLayout)
        {
            throw new InvalidDataException($"The saved series has layout {Layout}, and this version reads up to {LatestLayout}: it is damaged, or from a newer version.");
        }

        if (Layout >= 4)
        {
            var (end, first) = (Length(0, LargestState), position);
            position = Math.Max(first, end);
            VerifyChecksum();
            (position, scope) = (first, scope with { End = end });
        }
    }

    public bool IsReading => reader is not null;

    public byte Layout { get; }

    public static InvalidDataException Damaged() => new("The saved series is damaged.");

    /// <summary>The number by which a name is saved.</summary>
    public static int KeyOf(string name) => (int)Checksum(0, MemoryMarshal.AsBytes(name.AsSpan()));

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

    public bool Enter(string name) => Enter(KeyOf(name));

    /// <summary>Enters a section, which <see cref="Leave"/> ends, or returns false if the saved state has none. Sections follow all plain fields of their scope.</summary>
    public bool Enter(int key)
    {
        scope = scope with { FirstSection = scope.FirstSection ?? position };
        position = IsReading ? scope.FirstSection.Value : position;
        while (position < scope.End)
        {
            var (found, length) = (Pass(key), Length(0, scope.End - position - sizeof(int)));
            if (found == key)
            {
                enclosing.Push(scope);
                scope = new Scope(position, IsReading ? position + length : scope.End, null);
                return true;
            }

            position += length;
        }

        return false;
    }

    public void Leave()
    {
        if (!IsReading)
        {
            MemoryMarshal.Write(buffer.AsSpan(scope.Start - sizeof(int)), position - scope.Start);
        }

        scope = enclosing.Pop();
    }

    /// <summary>Passes over bytes that only layouts 1 to 3 hold.</summary>
    public void SkipRetired(int bytes) => Items(stackalloc byte[Layout < 4 ? bytes : 0]);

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
        if (bytes.Length > scope.End - position)
        {
            throw Damaged();
        }

        var place = buffer.AsSpan(position, bytes.Length);
        position += bytes.Length;
        if (IsReading)
        {
            Fill();
            place.CopyTo(bytes);
        }
        else
        {
            bytes.CopyTo(place);
        }
    }

    /// <summary>Reads the checksum of all that came before. Layouts 1 to 3 have no length, so their reader calls this at their end.</summary>
    public void VerifyChecksum()
    {
        Fill();
        Expect(Checksum(uint.MaxValue, buffer.AsSpan(0, position)), "The saved series is damaged: its checksum does not match.");
    }

    public void WriteTo(BinaryWriter writer)
    {
        MemoryMarshal.Write(buffer.AsSpan(sizeof(byte)), position);
        Pass(Checksum(uint.MaxValue, buffer.AsSpan(0, position)));
        writer.Write(buffer, 0, position);
    }

    public void Dispose() => ArrayPool<byte>.Shared.Return(buffer);

    /// <summary>Reads up to the position and no further, since other data may follow the state.</summary>
    private void Fill()
    {
        while (filled < position)
        {
            var read = reader!.Read(buffer.AsSpan(filled..position));
            filled += read > 0 ? read : throw new InvalidDataException("The saved series is cut short.");
        }
    }

    /// <summary>The bytes of a section, and where the sections within it begin once that is known.</summary>
    private readonly record struct Scope(int Start, int End, int? FirstSection);
}
