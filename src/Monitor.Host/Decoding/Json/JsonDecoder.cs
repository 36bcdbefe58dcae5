using System.Buffers;
using System.Text;
using Monitor.Host.Decoding.Mapping;

namespace Monitor.Host.Decoding.Json;

/// <summary>A JSON record. The whole of it is checked before any reading is handed on.</summary>
internal sealed class JsonDecoder : IMessageDecoder
{
    private readonly PathNode root = new();
    private readonly FoundFields found = new();
    private readonly ArrayBufferWriter<byte> repaired = new();
    private readonly ReadingAssembler assembler;
    private readonly FlatJson flat;

    public JsonDecoder(FieldMapping mapping) => (assembler, flat) = (new ReadingAssembler(mapping, root, found), new FlatJson(root, found));

    public void Decode(in RawMessage message, IReadingReceiver receiver)
    {
        var record = message.Value;
        if (!flat.TryScan(record))
        {
            record = record.StartsWith(Encoding.UTF8.Preamble) ? record[Encoding.UTF8.Preamble.Length..] : RegistryFrame.Strip(record);
            var fault = new JsonWalker(record, found).Walk(root);
            if (fault?.Reason == RejectReason.Malformed && NonFiniteWords.TryQuote(record, repaired))
            {
                record = repaired.WrittenSpan;
                fault = new JsonWalker(record, found).Walk(root);
            }

            if (fault is var (reason, detail))
            {
                receiver.Reject(reason, detail);
                return;
            }
        }

        assembler.Deliver(message.WithValue(record), receiver);
    }
}
