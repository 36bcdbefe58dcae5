using System.Buffers.Binary;
using System.Runtime.InteropServices;
using Google.Protobuf.Reflection;
using Monitor.Host.Decoding.Registry;

namespace Monitor.Host.Decoding.Protobuf;

/// <summary>
/// Tells whether a record in a registry's frame is of the monitor's message. The frame gives the message's place in the writer's schema,
/// which need not be its place in the descriptor set.
/// </summary>
/// <param name="type">The monitor's message.</param>
/// <param name="schemas">The writers' schemas, if the monitor has a registry.</param>
internal sealed class FramedType(MessageDescriptor type, SchemaCache? schemas)
{
    private const string Remedy = "Set schema_registry, or make the descriptor set from the writer's schema";

    private readonly string name = type.FullName[type.File.Package.Length..].TrimStart('.');
    private readonly List<int> indexes = [];
    private readonly List<WireField> fields = [];
    private bool hasWarned;

    /// <summary>Takes the message's place off the record, and returns why the record is refused, or null.</summary>
    public string? Check(in RawMessage message, ref ArraySegment<byte> record, IReadingReceiver receiver)
    {
        ReadIndexes(ref record);
        if (schemas is not null)
        {
            return CheckInRegistry(schemas, BinaryPrimitives.ReadInt32BigEndian(message.Value[1..]), message.Topic);
        }

        // Confluent's serializer for Java does not count the entries of maps as nested messages, and others do.
        var rival = LocalType(countsMapEntries: false);
        if (rival == type || LocalType(countsMapEntries: true) == type)
        {
            return null;
        }

        if (Fit(type, record) <= Math.Max(0, rival is null ? 0 : Fit(rival, record)))
        {
            return $"the record's frame names {(rival is null ? "an unknown message" : Excerpt.Of(rival.FullName))}, not {Excerpt.Of(type.FullName)}. {Remedy}";
        }

        if (!hasWarned)
        {
            hasWarned = true;
            receiver.Warn($"a record's frame does not name {Excerpt.Of(type.FullName)} in the descriptor set, but its fields fit, so it is read as one. {Remedy}.");
        }

        return null;
    }

    private string? CheckInRegistry(SchemaCache registry, int id, string topic)
    {
        var schema = id > 0 ? registry.Get(id, topic, "value") : new KnownSchema(null);
        if (schema.Protobuf is null)
        {
            return schema.Fault ?? $"schema {id} is not Protobuf";
        }

        string? written = schema.Protobuf.NameAt(CollectionsMarshal.AsSpan(indexes));
        return written == name ? null : $"the record's frame names {(written is null ? "no message" : Excerpt.Of(written))} of schema {id}, not {Excerpt.Of(name)}";
    }

    // They are a count and so many indexes, or just 0 for the first message.
    private void ReadIndexes(ref ArraySegment<byte> record)
    {
        using var input = Wire.Open(record);
        int count = input.ReadSInt32();
        if (count is < 0 or > MessageLimits.Depth)
        {
            throw new InvalidOperationException("The frame has no indexes.");
        }

        indexes.Clear();
        do
        {
            indexes.Add(count == 0 ? 0 : input.ReadSInt32());
        }
        while (indexes.Count < count);
        record = Wire.Rest(record, input);
    }

    private MessageDescriptor? LocalType(bool countsMapEntries)
    {
        var found = type.File.MessageTypes.ElementAtOrDefault(indexes[0]);
        for (int i = 1; i < indexes.Count; i++)
        {
            found = found?.NestedTypes.Where(nested => countsMapEntries || !nested.IsMapEntry).ElementAtOrDefault(indexes[i]);
        }

        return found;
    }

    // How many of the record's fields a message knows; none if one of them is of another type.
    private int Fit(MessageDescriptor candidate, ArraySegment<byte> record)
    {
        fields.Clear();
        Wire.Scan(candidate, record, fields);
        return fields.TrueForAll(field => field.IsAsDeclared) ? fields.Count : 0;
    }
}
