using System.Text;

namespace Monitor.Host.Decoding;

/// <summary>A record that is one number. Its key names the series and its timestamp is the time.</summary>
internal sealed class NumberDecoder(IReadOnlyList<double> missingValues) : IMessageDecoder
{
    private readonly ValueReader reader = new("the record", missingValues);
    private readonly SeriesName name = new();

    public void Decode(in RawMessage message, IReadingReceiver receiver)
    {
        var text = message.Value[Ascii.Trim(message.Value)];
        if (reader.TryRead(text is [(byte)'"', .. var quoted, (byte)'"'] ? quoted : text, receiver, out double value))
        {
            name.Clear();
            name.AppendKeyOrTopic(message);
            name.Deliver(value, message.Timestamp, receiver);
        }
    }
}
