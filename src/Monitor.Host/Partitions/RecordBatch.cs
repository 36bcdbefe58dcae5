using System.Buffers;
using System.Runtime.CompilerServices;
using Monitor.Host.Decoding;

namespace Monitor.Host.Partitions;

/// <summary>Consecutive records of one partition, copied into pooled memory. Its worker decodes them, which spares the consumer's one thread.</summary>
internal sealed class RecordBatch : IDisposable
{
    private const int MostRecords = 1024;
    private const int UsualBytes = 64 * 1024;

    private byte[] bytes = ArrayPool<byte>.Shared.Rent(UsualBytes);
    private Entry[] entries = ArrayPool<Entry>.Shared.Rent(MostRecords);
    private int used;

    public int Count { get; private set; }

    /// <summary>Set when the batch ends where the log ended a moment ago: the offset that follows.</summary>
    public long? EndOfLog { get; set; }

    /// <summary>Kafka's leader epoch, which all its records share. It is null where the broker tells none.</summary>
    public int? LeaderEpoch { get; init; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool HasRoomFor(int length) => Count == 0 || (Count < MostRecords && used + length <= bytes.Length);

    /// <param name="offset">The record's offset.</param>
    /// <param name="timestampMs">Its timestamp, or a negative number for none.</param>
    /// <param name="key">Its key.</param>
    /// <param name="value">Its value.</param>
    /// <param name="isTombstone">It has no value at all.</param>
    public void Add(long offset, long timestampMs, ReadOnlySpan<byte> key, ReadOnlySpan<byte> value, bool isTombstone)
    {
        if (Count == 0 && key.Length + value.Length > bytes.Length)
        {
            ArrayPool<byte>.Shared.Return(bytes);
            bytes = ArrayPool<byte>.Shared.Rent(key.Length + value.Length);
        }

        entries[Count++] = new Entry(offset, timestampMs, used, key.Length, isTombstone ? -1 : value.Length);
        key.CopyTo(bytes.AsSpan(used));
        value.CopyTo(bytes.AsSpan(used + key.Length));
        used += key.Length + value.Length;
    }

    public long OffsetAt(int index) => entries[index].Offset;

    /// <summary>In milliseconds since 1970; negative for none.</summary>
    public long TimestampAt(int index) => entries[index].TimestampMs;

    public bool IsTombstone(int index) => entries[index].ValueLength < 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public RawMessage MessageAt(int index, string topic)
    {
        ref readonly var entry = ref entries[index];
        const long LastMillisecond = 253_402_300_799_999;
        DateTime? timestamp = entry.TimestampMs is >= 0 and <= LastMillisecond ? new DateTime(DateTime.UnixEpoch.Ticks + (entry.TimestampMs * TimeSpan.TicksPerMillisecond), DateTimeKind.Utc) : null;
        return new RawMessage(topic, bytes.AsSpan(entry.Start, entry.KeyLength), bytes.AsSpan(entry.Start + entry.KeyLength, Math.Max(0, entry.ValueLength)), timestamp);
    }

    public void Dispose()
    {
        ArrayPool<byte>.Shared.Return(bytes);
        ArrayPool<Entry>.Shared.Return(entries);
        (bytes, entries) = ([], []);
    }

    private readonly record struct Entry(long Offset, long TimestampMs, int Start, int KeyLength, int ValueLength);
}
