using System.Globalization;
using System.Text;
using System.Text.Json;
using Monitor.Host.Decoding.Mapping;
using Monitor.Host.Decoding.Values;

namespace Monitor.Host.Decoding.Connect;

/// <summary>What a Kafka Connect schema, such as Debezium's, says a field's number or bytes mean.</summary>
internal sealed class ConnectType
{
    private Dictionary<string, ConnectType> fields = [];
    private ConnectType? items;

    public TimeUnit Unit { get; private init; }

    /// <summary>A time whose count is of a clock without a zone, as if that showed UTC.</summary>
    public bool IsWallClock { get; private init; }

    public bool IsDecimal { get; private init; }

    public int Scale { get; private init; }

    public static bool LeadsIntoPayload(FieldPath path) => path.Steps is [{ Kind: StepKind.Key, Key: "payload" }, ..];

    public static ConnectType Of(JsonElement schema)
    {
        string name = Text(Member(schema, "name"));
        var parts = Member(schema, "fields") is { ValueKind: JsonValueKind.Array } list ? list.EnumerateArray().ToList() : [];
        return new ConnectType
        {
            Unit = name switch
            {
                "io.debezium.time.Date" or "org.apache.kafka.connect.data.Date" => TimeUnit.D,
                "io.debezium.time.Timestamp" or "org.apache.kafka.connect.data.Timestamp" => TimeUnit.Ms,
                "io.debezium.time.MicroTimestamp" => TimeUnit.Us,
                "io.debezium.time.NanoTimestamp" => TimeUnit.Ns,
                _ => TimeUnit.Auto,
            },
            IsWallClock = name is "io.debezium.time.Date" or "org.apache.kafka.connect.data.Date"
                or "io.debezium.time.Timestamp" or "io.debezium.time.MicroTimestamp" or "io.debezium.time.NanoTimestamp",
            IsDecimal = name is "org.apache.kafka.connect.data.Decimal" or "io.debezium.data.VariableScaleDecimal",
            Scale = int.TryParse(Text(Member(Member(schema, "parameters"), "scale")), CultureInfo.InvariantCulture, out int scale) ? scale : 0,
            fields = parts.DistinctBy(part => Text(Member(part, "field"))).ToDictionary(part => Text(Member(part, "field")), Of),
            items = (Member(schema, "items") is { ValueKind: JsonValueKind.Object } item ? item : Member(schema, "values")) is { ValueKind: JsonValueKind.Object } inner ? Of(inner) : null,
        };
    }

    /// <summary>The type at the end of a path through the payload that this schema describes.</summary>
    /// <param name="path">The path.</param>
    /// <param name="key">What its <c>*</c> stands for.</param>
    public ConnectType? Find(FieldPath path, ReadOnlySpan<byte> key)
    {
        var type = LeadsIntoPayload(path) ? this : null;
        for (int i = 1; i < path.Steps.Count && type is not null; i++)
        {
            var step = path.Steps[i];
            type = type.items ?? type.fields.GetValueOrDefault(step.Kind == StepKind.EveryKey ? Encoding.UTF8.GetString(key) : step.Key);
        }

        return type;
    }

    private static JsonElement Member(JsonElement element, string key)
    {
        try
        {
            return element.ValueKind == JsonValueKind.Object && element.TryGetProperty(key, out var member) ? member : default;
        }
        catch (InvalidOperationException)
        {
            // A key with half a surrogate pair.
            return default;
        }
    }

    private static string Text(JsonElement element)
    {
        try
        {
            return element.ToString();
        }
        catch (InvalidOperationException)
        {
            return "";
        }
    }
}
