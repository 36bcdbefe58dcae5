using System.Text;
using Monitor.Host.Decoding.Json;
using Monitor.Host.Decoding.Mapping;

namespace Monitor.Host.Decoding.Lines;

/// <summary>A format of one entry a line.</summary>
internal interface ILineFormat
{
    /// <summary>How a text that may hold a line break is marked.</summary>
    Quoting Quoting { get; }

    /// <summary>Writes the line as a JSON object, or nothing if it is a comment or a header.</summary>
    /// <returns>What is wrong with the line, or null.</returns>
    string? Rewrite(ReadOnlySpan<byte> line, JsonText json, IReadingReceiver receiver);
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

        while (!record.IsEmpty)
        {
            int length = format.Quoting.LengthOfLine(record);
            var line = record[..length].Trim((byte)' ');
            record = record[Math.Min(length + 1, record.Length)..];
            json.Clear();
            if (!line.IsEmpty && format.Rewrite(line, json, receiver) is { } fault)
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
