using System.Buffers;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Monitor.Host.Decoding.Json;
using Monitor.Host.Decoding.Mapping;
using Monitor.Host.Decoding.Registry;

namespace Monitor.Host.Decoding.Protobuf;

/// <summary>A Protobuf record, plain or as a schema registry's serializer frames it. No plain record begins with byte 0, so each shows which it is.</summary>
internal sealed class ProtobufDecoder : IMessageDecoder, IDisposable
{
    private readonly MessageDescriptor type;
    private readonly JsonDecoder decoder;
    private readonly JsonText json = new();
    private readonly ProtobufReader reader;
    private readonly SchemaCache? schemas;
    private readonly FramedType frame;

    public ProtobufDecoder(ProtobufOptions options, FieldMapping mapping, RegistryOptions? registry)
    {
        (type, decoder, reader) = (options.Message, new JsonDecoder(mapping with { IsTyped = true }), new ProtobufReader(new WantedFields(mapping), json));
        schemas = registry is null ? null : new SchemaCache(registry, TimeProvider.System);
        frame = new FramedType(type, schemas);
    }

    public void Decode(in RawMessage message, IReadingReceiver receiver)
    {
        var record = RegistryFrame.Strip(message.Value);
        byte[] bytes = ArrayPool<byte>.Shared.Rent(record.Length);
        record.CopyTo(bytes);
        var fault = Rewrite(message, new ArraySegment<byte>(bytes, 0, record.Length), receiver);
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

    public void Dispose() => schemas?.Dispose();

    private (RejectReason, string)? Rewrite(in RawMessage message, ArraySegment<byte> record, IReadingReceiver receiver)
    {
        try
        {
            if (RegistryFrame.IsOn(message.Value) && frame.Check(message, ref record, receiver) is { } refusal)
            {
                return (RejectReason.Malformed, refusal);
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
}
