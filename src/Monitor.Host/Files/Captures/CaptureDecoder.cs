using System.Buffers.Text;
using System.Text;
using Monitor.Host.Decoding;
using Monitor.Host.Decoding.Protobuf;
using MessageDescriptor = Google.Protobuf.Reflection.MessageDescriptor;

namespace Monitor.Host.Files.Captures;

/// <summary>The daemon's decoder, for records as a text file can hold them: Avro as JSON, and Protobuf as JSON or in base64. No registry is asked.</summary>
internal sealed class CaptureDecoder(MessageOptions options) : IMessageDecoder
{
    private readonly IMessageDecoder ofText =
        (options with { Format = options.Format is MessageFormat.Avro or MessageFormat.Protobuf ? MessageFormat.Json : options.Format, Registry = null }).CreateDecoder();

    private readonly IMessageDecoder? ofBytes = options.Format == MessageFormat.Protobuf ? (options with { Registry = null }).CreateDecoder() : null;

    // Flags may name fields that the message lacks, and the file is then an export in plain JSON.
    private readonly MessageDescriptor? type = options.Protobuf?.Message is { } message && SchemaPaths.FaultOf(options.Mapping, message) is null ? message : null;
    private readonly AvroJson? avro = options.Format == MessageFormat.Avro ? new AvroJson(options.Mapping) : null;

    public void Decode(in RawMessage message, IReadingReceiver receiver)
    {
        if (ofBytes is not null && Base64.IsValid(message.Value))
        {
            ofBytes.Decode(message.WithValue(Convert.FromBase64String(Encoding.ASCII.GetString(message.Value))), receiver);
        }
        else if (type is not null && ProtobufJson.ToRecord(type, message.Value) is { } record)
        {
            ofBytes!.Decode(message.WithValue(record), receiver);
        }
        else
        {
            ofText.Decode(avro is null ? message : message.WithValue(avro.Unwrap(message.Value)), receiver);
        }
    }
}
