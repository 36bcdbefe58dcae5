using System.Runtime.CompilerServices;
using System.Text;
using System.Text.Unicode;

namespace Monitor.Host.Decoding;

/// <summary>A series' name, put together from parts with dots between them, in a buffer that is used again.</summary>
internal sealed class SeriesName
{
    private static readonly string TooLong = $"the series' name is longer than {MessageLimits.NameBytes} bytes";

    private readonly byte[] buffer = new byte[MessageLimits.NameBytes];
    private int length;
    private string topic = "";
    private byte[] topicBytes = [];

    public void Clear() => length = 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Append(ReadOnlySpan<byte> part)
    {
        if (!part.IsEmpty)
        {
            AppendEmpty();
            length = part.TryCopyTo(buffer.AsSpan(Math.Min(length, buffer.Length))) ? length + part.Length : buffer.Length + 1;
        }
    }

    /// <summary>A part that is empty keeps its place, so that a..b and a.b. stay apart.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AppendEmpty()
    {
        if (length is > 0 and < MessageLimits.NameBytes)
        {
            buffer[length++] = (byte)'.';
        }
    }

    public void AppendTopic(in RawMessage message)
    {
        if (message.Topic != topic)
        {
            (topic, topicBytes) = (message.Topic, Encoding.UTF8.GetBytes(message.Topic));
        }

        Append(topicBytes);
    }

    public void AppendKeyOrTopic(in RawMessage message)
    {
        if (message.Key.IsEmpty)
        {
            AppendTopic(message);
        }
        else
        {
            Append(message.Key);
        }
    }

    /// <summary>Hands a reading on under this name, if the name is fit for use.</summary>
    public void Deliver(double value, DateTime? time, IReadingReceiver receiver)
    {
        if (length > buffer.Length)
        {
            receiver.Reject(RejectReason.TooLarge, TooLong);
        }
        else if (length == 0)
        {
            receiver.Reject(RejectReason.MissingField, "the series' name is empty");
        }
        else if (!Utf8.IsValid(buffer.AsSpan(0, length)))
        {
            receiver.Reject(RejectReason.Malformed, "the series' name is not UTF-8");
        }
        else
        {
            receiver.Accept(buffer.AsSpan(0, length), value, time);
        }
    }
}
