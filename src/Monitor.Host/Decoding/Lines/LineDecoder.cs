using System.Text;
using Monitor.Host.Decoding.Json;
using Monitor.Host.Decoding.Mapping;

namespace Monitor.Host.Decoding.Lines;

/// <summary>A format of one entry a line.</summary>
internal interface ILineFormat
{
    /// <summary>Writes the line as a JSON object, or nothing if it is a comment or a header.</summary>
    /// <returns>What is wrong with the line, or null.</returns>
    string? Rewrite(ReadOnlySpan<byte> line, JsonText json);
}

/// <summary>A record of one or more lines. A bad line costs none of the others.</summary>
internal sealed class LineDecoder(ILineFormat format, FieldMapping mapping) : IMessageDecoder
{
    private readonly JsonDecoder decoder = new(mapping);
    private readonly JsonText json = new();

    public void Decode(in RawMessage message, IReadingReceiver receiver)
    {
        var record = message.Value.StartsWith(Encoding.UTF8.Preamble) ? message.Value[Encoding.UTF8.Preamble.Length..] : message.Value;
        if (record.Trim(" \t\r\n"u8).IsEmpty)
        {
            receiver.Reject(RejectReason.Malformed, "the record is empty");
            return;
        }

        foreach (var range in record.SplitAny("\r\n"u8))
        {
            var line = record[range].Trim((byte)' ');
            json.Clear();
            if (!line.IsEmpty && format.Rewrite(line, json) is { } fault)
            {
                receiver.Reject(RejectReason.Malformed, $"{fault}: {Excerpt.Of(line)}");
            }
            else if (!json.Written.IsEmpty)
            {
                decoder.Decode(message.WithValue(json.Written), receiver);
            }
        }
    }
}
