using System.Buffers.Binary;
using System.IO.Hashing;
using System.Text;

namespace Monitor.Host.Partitions;

/// <summary>
/// A reading's place in its source partition. Within an epoch it only ever grows, so a reading that is sent again after a crash is known by it.
/// </summary>
/// <param name="Epoch">How often the source's offsets have gone back.</param>
/// <param name="Offset">The record's offset.</param>
/// <param name="Ordinal">The reading's place in the record.</param>
internal readonly record struct Origin(int Epoch, long Offset, int Ordinal)
{
    /// <summary>A lower epoch is new too: a source that has lost its state counts from zero again, and would otherwise never be heard.</summary>
    public bool IsAfter(Origin other) => Epoch != other.Epoch || (Offset, Ordinal).CompareTo((other.Offset, other.Ordinal)) > 0;
}

/// <summary>The value of a record in a repartition topic. The record's key is the series.</summary>
/// <param name="Source">A hash of the source topic and partition.</param>
/// <param name="Origin">The place there.</param>
/// <param name="Value">The reading.</param>
/// <param name="Time">Its time.</param>
internal readonly record struct RelayedReading(long Source, Origin Origin, double Value, DateTime? Time)
{
    private const byte Layout = 1;
    private const int Bytes = 41;

    public static long SourceOf(string topic, int partition) => (long)XxHash3.HashToUInt64(Encoding.UTF8.GetBytes(topic), partition);

    public static RelayedReading? Parse(ReadOnlySpan<byte> bytes)
    {
        if (bytes is not [Layout, ..] || bytes.Length != Bytes || BinaryPrimitives.ReadInt64LittleEndian(bytes[33..]) is var ticks && ticks > DateTime.MaxValue.Ticks)
        {
            return null;
        }

        return new RelayedReading(
            BinaryPrimitives.ReadInt64LittleEndian(bytes[1..]),
            new Origin(BinaryPrimitives.ReadInt32LittleEndian(bytes[9..]), BinaryPrimitives.ReadInt64LittleEndian(bytes[13..]), BinaryPrimitives.ReadInt32LittleEndian(bytes[21..])),
            BinaryPrimitives.ReadDoubleLittleEndian(bytes[25..]),
            ticks < 0 ? null : new DateTime(ticks, DateTimeKind.Utc));
    }

    public byte[] ToBytes()
    {
        byte[] bytes = new byte[Bytes];
        bytes[0] = Layout;
        BinaryPrimitives.WriteInt64LittleEndian(bytes.AsSpan(1), Source);
        BinaryPrimitives.WriteInt32LittleEndian(bytes.AsSpan(9), Origin.Epoch);
        BinaryPrimitives.WriteInt64LittleEndian(bytes.AsSpan(13), Origin.Offset);
        BinaryPrimitives.WriteInt32LittleEndian(bytes.AsSpan(21), Origin.Ordinal);
        BinaryPrimitives.WriteDoubleLittleEndian(bytes.AsSpan(25), Value);
        BinaryPrimitives.WriteInt64LittleEndian(bytes.AsSpan(33), Time?.Ticks ?? -1);
        return bytes;
    }
}
