using Confluent.Kafka;

namespace Monitor.Host.Consuming;

/// <summary>Keeps the latest key or value in one buffer, so that a record costs no array of its own.</summary>
internal sealed class CopyingDeserializer : IDeserializer<Ignore>
{
    private byte[] buffer = new byte[1024];
    private int length;

    public ReadOnlySpan<byte> Bytes => buffer.AsSpan(0, length);

    public bool WasNull { get; private set; }

    public Ignore Deserialize(ReadOnlySpan<byte> data, bool isNull, SerializationContext context)
    {
        if (data.Length > buffer.Length)
        {
            buffer = new byte[Math.Max(data.Length, 2L * buffer.Length)];
        }

        data.CopyTo(buffer);
        (length, WasNull) = (data.Length, isNull);
        return null!;
    }
}
