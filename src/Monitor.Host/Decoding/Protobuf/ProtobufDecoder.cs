using System.Buffers;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Monitor.Host.Decoding.Json;
using Monitor.Host.Decoding.Mapping;

namespace Monitor.Host.Decoding.Protobuf;

/// <summary>A Protobuf record, plain or as a schema registry's serializer frames it. No plain record begins with byte 0, so each shows which it is.</summary>
internal sealed class ProtobufDecoder : IMessageDecoder
{
    private readonly MessageDescriptor type;
    private readonly JsonDecoder decoder;
    private readonly JsonText json = new();
    private readonly ProtobufReader reader;

    public ProtobufDecoder(ProtobufOptions options, FieldMapping mapping) =>
        (type, decoder, reader) = (options.Message, new JsonDecoder(mapping with { IsTyped = true }), new ProtobufReader(new WantedFields(mapping), json));

    public void Decode(in RawMessage message, IReadingReceiver receiver)
    {
        var record = RegistryFrame.Strip(message.Value);
        byte[] bytes = ArrayPool<byte>.Shared.Rent(record.Length);
        record.CopyTo(bytes);
        var fault = Rewrite(new ArraySegment<byte>(bytes, 0, record.Length), RegistryFrame.IsOn(message.Value));
        ArrayPool<byte>.Shared.Return(bytes);
        if (fault is var (reason, detail))
        {
            receiver.Reject(reason, detail);
        }
        else
        {
            decoder.Decode(message.WithValue(json.Written), receiver);
        }
    }

    private (RejectReason, string)? Rewrite(ArraySegment<byte> record, bool isFramed)
    {
        try
        {
            if (isFramed && TypeInFrame(ref record) is var framed && framed != type)
            {
                return (RejectReason.Malformed, $"the record's frame names {(framed is null ? "an unknown message" : Excerpt.Of(framed.FullName))}, not {Excerpt.Of(type.FullName)}");
            }

            reader.Rewrite(type, record);
            return null;
        }
        catch (InvalidDataException limit)
        {
            return (RejectReason.TooLarge, limit.Message);
        }
        catch (Exception fault) when (fault is InvalidProtocolBufferException or InvalidOperationException)
        {
            return (RejectReason.Malformed, $"the bytes do not fit the message {Excerpt.Of(type.FullName)}");
        }
    }

    // After the schema's id comes the way to the message within its file: a count and so many indexes, or just 0 for the first message.
    private MessageDescriptor? TypeInFrame(ref ArraySegment<byte> record)
    {
        using var input = Wire.Open(record);
        int count = input.ReadSInt32();
        var found = count == 0 ? type.File.MessageTypes[0] : null;
        for (int i = 0; i < count && (i == 0 || found is not null); i++)
        {
            found = (found?.NestedTypes ?? type.File.MessageTypes).ElementAtOrDefault(input.ReadSInt32());
        }

        record = Wire.Rest(record, input);
        return found;
    }
}
