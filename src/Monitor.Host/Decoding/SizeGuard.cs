namespace Monitor.Host.Decoding;

/// <summary>Refuses a record that is too large before any of it is read.</summary>
internal sealed class SizeGuard(int maxRecordBytes, IMessageDecoder decoder) : IMessageDecoder, IDisposable
{
    private readonly string tooLarge = $"the record is larger than max_record_bytes ({maxRecordBytes})";

    public void Decode(in RawMessage message, IReadingReceiver receiver)
    {
        if (message.Value.Length > maxRecordBytes)
        {
            receiver.Reject(RejectReason.TooLarge, tooLarge);
        }
        else
        {
            decoder.Decode(message, receiver);
        }
    }

    public void Dispose() => (decoder as IDisposable)?.Dispose();
}
