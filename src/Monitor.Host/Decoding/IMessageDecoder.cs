namespace Monitor.Host.Decoding;

/// <summary>Turns a record into readings. An instance serves one thread at a time.</summary>
internal interface IMessageDecoder
{
    /// <summary>Reports each reading and each fault. No bytes make it throw.</summary>
    /// <exception cref="DecoderUnavailableException">Before anything is reported, when the record must be tried again later.</exception>
    void Decode(in RawMessage message, IReadingReceiver receiver);
}

internal interface IReadingReceiver
{
    /// <param name="series">The series' name in valid UTF-8, within the length limit.</param>
    /// <param name="value">A finite value.</param>
    /// <param name="time">Its time in UTC.</param>
    void Accept(ReadOnlySpan<byte> series, double value, DateTime? time);

    /// <param name="reason">What is counted.</param>
    /// <param name="detail">The cause in a few words, for the log and the dead-letter topic.</param>
    void Reject(RejectReason reason, string detail);

    /// <summary>A choice that could be wrong, with the setting that overrules it. A decoder gives only a few in its life.</summary>
    void Warn(string warning)
    {
    }
}

/// <summary>A record with a value, as it came from a topic. A record without a key has an empty one.</summary>
internal readonly ref struct RawMessage(string topic, ReadOnlySpan<byte> key, ReadOnlySpan<byte> value, DateTime? timestamp)
{
    public string Topic { get; } = topic;

    public ReadOnlySpan<byte> Key { get; } = key;

    public ReadOnlySpan<byte> Value { get; } = value;

    public DateTime? Timestamp { get; } = timestamp;

    public RawMessage WithValue(ReadOnlySpan<byte> other) => new(Topic, Key, other, Timestamp);
}

/// <summary>A service that decoding needs, such as a schema registry, cannot be reached. The record itself may be sound.</summary>
internal sealed class DecoderUnavailableException(string message) : Exception(message);
