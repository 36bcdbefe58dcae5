using System.Text;
using Avro;

namespace Monitor.Host.Decoding.Registry;

/// <summary>An Avro schema, reduced to what reading a record needs.</summary>
internal sealed class AvroType
{
    private AvroType(Schema schema)
    {
        Kind = (schema as LogicalSchema)?.BaseSchema.Tag ?? schema.Tag;
        Size = (((schema as LogicalSchema)?.BaseSchema ?? schema) as FixedSchema)?.Size ?? 0;
        string? Property(string name) => schema.GetProperty(name)?.Trim('"');

        // As the specification has it, a logical type that is invalid, or does not suit its type, is ignored.
        string? meaning = (schema as LogicalSchema)?.LogicalTypeName ?? Property(AvroText.LogicalType) ?? Property("connect.name");
        Scale = meaning == "decimal" && int.TryParse(Property("precision"), out int precision) && int.TryParse(Property("scale") ?? "0", out int scale)
            && scale >= 0 && scale <= precision ? scale : null;
        HasOwnScale = schema is RecordSchema { Fields: [{ Schema.Tag: Schema.Type.Int }, { Schema.Tag: Schema.Type.Bytes }] }
            && schema.Fullname.EndsWith(".io.debezium.data.VariableScaleDecimal", StringComparison.Ordinal);
        IsBigDecimal = Kind == Schema.Type.Bytes && meaning == "big-decimal";
        IsUtc = meaning?.StartsWith("timestamp-", StringComparison.Ordinal) == true;
        Nanoseconds = (Kind, meaning) switch
        {
            (Schema.Type.Int, "date" or "io.debezium.time.Date") => 86_400_000_000_000,
            (Schema.Type.Long, "timestamp-millis" or "local-timestamp-millis" or "io.debezium.time.Timestamp") => 1_000_000,
            (Schema.Type.Long, "timestamp-micros" or "local-timestamp-micros" or "io.debezium.time.MicroTimestamp") => 1000,
            (Schema.Type.Long, "timestamp-nanos" or "local-timestamp-nanos" or "io.debezium.time.NanoTimestamp") => 1,
            _ => null,
        };
    }

    public Schema.Type Kind { get; }

    /// <summary>The fields of a record, the branches of a union, the symbols of an enum, or the one type within an array or a map.</summary>
    public (byte[] Name, AvroType Type)[] Parts { get; private set; } = [];

    /// <summary>Of a fixed.</summary>
    public int Size { get; }

    /// <summary>For a decimal, its digits after the point.</summary>
    public int? Scale { get; }

    /// <summary>A decimal that is written as a record of its scale and its digits.</summary>
    public bool HasOwnScale { get; }

    /// <summary>Bytes that hold a decimal's digits and then its scale.</summary>
    public bool IsBigDecimal { get; }

    /// <summary>For a time, the length of its unit.</summary>
    public long? Nanoseconds { get; }

    public bool IsUtc { get; }

    public static AvroType Of(Schema schema) => Of(schema, new Dictionary<Schema, AvroType>(ReferenceEqualityComparer.Instance));

    // A record may contain itself.
    private static AvroType Of(Schema schema, Dictionary<Schema, AvroType> known)
    {
        if (known.TryGetValue(schema, out var type))
        {
            return type;
        }

        known[schema] = type = new AvroType(schema);
        IEnumerable<(string Name, Schema Schema)> parts = ((schema as LogicalSchema)?.BaseSchema ?? schema) switch
        {
            RecordSchema record => record.Fields.Select(field => (field.Name, field.Schema)),
            UnionSchema union => union.Schemas.Select(branch => ("", branch)),
            EnumSchema choice => choice.Symbols.Select(symbol => (symbol, schema)),
            ArraySchema array => [("", array.ItemSchema)],
            MapSchema map => [("", map.ValueSchema)],
            _ => [],
        };
        type.Parts = [.. parts.Select(part => (Encoding.UTF8.GetBytes(part.Name), Of(part.Schema, known)))];
        return type;
    }
}
