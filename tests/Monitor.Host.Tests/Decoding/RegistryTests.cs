using System.Text;
using Avro;
using Avro.Generic;
using Confluent.Kafka;
using Confluent.SchemaRegistry;
using Confluent.SchemaRegistry.Serdes;
using Microsoft.Extensions.Time.Testing;
using Monitor.Host.Decoding;
using Monitor.Host.Decoding.Registry;
using Monitor.Tests;

namespace Monitor.Host.Tests.Decoding;

public sealed class RegistryTests : IDisposable
{
    private const string Simple = """{"type":"record","name":"R","fields":[{"name":"value","type":"long"}]}""";

    private const string Rich = """
        {"type":"record","name":"Reading","fields":[
          {"name":"unit","type":{"type":"enum","name":"Unit","symbols":["kiln","mill"]}},
          {"name":"time","type":{"type":"long","logicalType":"timestamp-micros"}},
          {"name":"ok","type":"boolean"},
          {"name":"raw","type":{"type":"fixed","name":"Raw","size":2}},
          {"name":"note","type":["null","string"]},
          {"name":"single","type":"float"},
          {"name":"price","type":["null",{"type":"bytes","logicalType":"decimal","precision":9,"scale":3}]},
          {"name":"tags","type":{"type":"map","values":"double"}},
          {"name":"counts","type":{"type":"array","items":"int"}},
          {"name":"next","type":["null","Reading"]}]}
        """;

    private const string RichFields = "{ series: unit, value: [single, price, tags.*, 'counts[]'], quality: ok }";

    private readonly MockRegistry registry = new();
    private readonly FakeTimeProvider time = new();
    private readonly List<RegistryDecoder> decoders = [];

    public void Dispose()
    {
        decoders.ForEach(decoder => decoder.Dispose());
        registry.Dispose();
    }

    [Fact]
    public async Task What_Confluents_serializer_writes_is_read_with_one_request()
    {
        byte[] record = await SerializeRich();
        var decoder = Decoder(RichFields);
        int before = registry.Requests;

        Received.From(decoder, record);

        Assert.Equal(
            "mill.single=0.1@1969-07-20 20:17:40, mill.price=-12.345@1969-07-20 20:17:40, mill.a\"b.tags=2.5@1969-07-20 20:17:40, mill.counts=-7@1969-07-20 20:17:40",
            Received.From(decoder, record).ToString());
        Assert.Equal(before + 1, registry.Requests);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(401)]
    [InlineData(403)]
    [InlineData(404)]
    [InlineData(503)]
    public void While_the_registry_fails_a_record_is_neither_read_nor_rejected(int failure)
    {
        byte[] record = Framed(registry.Add(Simple), 14);
        var (decoder, received) = (Decoder(), new Received());
        registry.Failure = failure;

        var fault = Assert.Throws<DecoderUnavailableException>(() => decoder.Decode(new RawMessage("topic", [], record, null), received));
        registry.Failure = null;
        decoder.Decode(new RawMessage("topic", [], record, null), received);

        Assert.Equal("topic=7", received.ToString());
        Assert.DoesNotContain("secret", fault.Message);
        Assert.Equal($"Basic {Convert.ToBase64String("user:secret"u8)}", registry.Authorization);
    }

    [Fact]
    public void A_known_schema_needs_no_registry()
    {
        var (decoder, record) = (Decoder(), Framed(registry.Add(Simple), 14));
        Received.From(decoder, record);
        registry.Failure = 503;

        Assert.Equal("topic=7", Received.From(decoder, record).ToString());
    }

    [Fact]
    public void An_unknown_schema_is_rejected_and_asked_for_again_later()
    {
        var decoder = Decoder();
        Assert.Equal("the registry has no schema 1", Received.From(decoder, Framed(1, 14)).LastDetail);
        registry.Add(Simple);

        Assert.Equal("malformed", Received.From(decoder, Framed(1, 14)).ToString());
        time.Advance(TimeSpan.FromMinutes(1));
        Assert.Equal("topic=7", Received.From(decoder, Framed(1, 14)).ToString());
    }

    [Theory]
    [InlineData("topic-value", false)]
    [InlineData("a.record.Name", true)]
    public void An_id_that_is_forbidden_while_others_are_given_holds_up_nothing(string subject, bool afterASoundRecord)
    {
        registry.ReadableSubject = subject;
        var (decoder, record) = (Decoder("{ series: [$topic] }"), Framed(registry.Add(Simple), 14));
        _ = afterASoundRecord ? Received.From(decoder, record) : null;

        Assert.Contains("no schema 99, or forbids it", Received.From(decoder, Framed(99, 14)).LastDetail);
        Assert.Equal("topic=7", Received.From(decoder, record).ToString());
    }

    [Fact]
    public void A_long_key_that_looks_like_a_forbidden_id_holds_up_nothing_but_a_real_key_waits_for_its_rights()
    {
        registry.ReadableSubject = "topic-value";
        int id = registry.Add("""{"type":"record","name":"R","fields":[{"name":"series","type":"string"},{"name":"value","type":"long"}]}""");
        var (decoder, record) = (Decoder(), Framed(id, 2, (byte)'s', 14));

        Assert.Equal("s=7", Received.From(decoder, record, [0, 0, 0, 0, 99, 0, 0, 1]).ToString());
        Assert.Throws<DecoderUnavailableException>(() => Received.From(decoder, record, Framed(98, 2, (byte)'k')));
    }

    [Theory]
    [InlineData("\"double\"", "000000000000f83f", "topic=1.5")]
    [InlineData("""["null","long"]""", "020d", "topic=-7")]
    [InlineData("\"double\"", "000000000000f87f", "not_finite")]
    [InlineData("""{"type":"bytes","logicalType":"big-decimal"}""", "080404d204", "topic=12.34")]
    [InlineData("""{"type":"bytes","logicalType":"big-decimal"}""", "020e", "malformed")]
    public void A_bare_number_is_the_value(string schema, string hex, string expected) =>
        Assert.Equal(expected, Received.From(Decoder(), Framed(registry.Add(schema), Convert.FromHexString(hex))).ToString());

    [Fact]
    public void References_may_lack_a_namespace_and_may_define_the_same_type()
    {
        int Holder(string name, string type) => registry.Add($$$"""
            {"type":"record","name":"{{{name}}}","fields":[{"name":"q","type":{"type":"record","name":"Q","namespace":"shared","fields":[{"name":"v","type":"{{{type}}}"}]}}]}
            """);
        int outer = registry.Add(
            """{"type":"record","name":"O","namespace":"plant","fields":[{"name":"a","type":"A"},{"name":"b","type":["null","B"]}]}""",
            references: $$"""[{"name":"A","subject":"a","version":{{Holder("A", "long")}}},{"name":"B","subject":"b","version":{{Holder("B", "string")}}}]""");

        Assert.Equal("k=7", Received.From(Decoder("{ value: a.q.v, series: b.q.v }"), Framed(outer, 14, 2, 2, (byte)'k')).ToString());
    }

    [Fact]
    public void Debeziums_timestamp_is_in_the_monitors_zone()
    {
        int id = registry.Add("""{"type":"record","name":"R","fields":[{"name":"value","type":"long"},{"name":"time","type":{"type":"long","connect.name":"io.debezium.time.Timestamp"}}]}""");
        var options = Received.Options($"{{ format: avro, schema_registry: {{ url: '{registry.Url}' }} }}", "America/New_York");
        decoders.Add(new RegistryDecoder(options.Registry!, options.Mapping, time));

        Assert.Equal("topic=7@1970-01-01 05:00:00.001", Received.From(decoders[^1], Framed(id, 14, 2)).ToString());
    }

    [Fact]
    public void JSON_schemas_references_and_Avro_keys_are_understood()
    {
        var decoder = Decoder("{ value: r.value }");
        int inner = registry.Add(Simple), key = registry.Add("\"string\""), json = registry.Add("{}", "JSON"), protobuf = registry.Add("message M {}", "PROTOBUF");
        int outer = registry.Add("""{"type":"record","name":"O","fields":[{"name":"r","type":"R"}]}""", references: $$"""[{"name":"R","subject":"r","version":{{inner}}}]""");

        Assert.Equal("k=7", Received.From(decoder, Framed(outer, 14), Framed(key, 2, (byte)'k')).ToString());
        Assert.Equal("topic=1", Received.From(decoder, Framed(json, Encoding.UTF8.GetBytes("""{"r":{"value":1}}"""))).ToString());
        Assert.Contains("Protobuf", Received.From(decoder, Framed(protobuf, 0)).LastDetail);
    }

    [Fact]
    public void A_missing_reference_rejects_its_records_and_holds_up_nothing()
    {
        int outer = registry.Add("""{"type":"record","name":"O","fields":[{"name":"r","type":"R"}]}""", references: """[{"name":"R","subject":"r","version":9}]""");

        Assert.Contains("refers to version 9 of", Received.From(Decoder(), Framed(outer, 14)).LastDetail);
    }

    [Theory]
    [InlineData("topic-value")]
    [InlineData("")]
    public void A_schema_is_found_under_its_topics_subject_or_else_under_none(string subject)
    {
        registry.OnlySubject = subject;

        Assert.Equal("topic=7", Received.From(Decoder(), Framed(registry.Add(Simple), 14)).ToString());
    }

    [Fact]
    public void Keys_that_are_plain_longs_soon_cost_no_request()
    {
        var (decoder, record) = (Decoder(), Framed(registry.Add(Simple), 14));

        for (byte i = 2; i < 100; i++)
        {
            Received.From(decoder, record, [0, 0, 0, 1, i, 0, 0, 1]);
        }

        Assert.InRange(registry.Requests, 1, 7);
    }

    [Theory]
    [InlineData("""{"type":"string","logicalType":"decimal"}""", "0261", "\"long\"", "0e", 7)]
    [InlineData("""{"type":"bytes","logicalType":"decimal","precision":2,"scale":5}""", "0201", "\"long\"", "0e", 7)]
    [InlineData("\"null\"", "", """{"type":"int","logicalType":"timestamp-millis"}""", "0e", 7)]
    [InlineData("""{"type":"fixed","name":"D","size":2,"logicalType":"decimal","precision":4,"scale":2}""", "0000", "\"D\"", "04d2", 12.34)]
    [InlineData("\"null\"", "", """{"type":"record","name":"io.debezium.data.VariableScaleDecimal","fields":[{"name":"scale","type":"int"},{"name":"value","type":"bytes"}]}""", "060404d2", 1.234)]
    public void Invalid_logical_types_are_ignored_and_every_decimal_is_read(string otherType, string otherHex, string type, string hex, double expected)
    {
        int id = registry.Add($$"""{"type":"record","name":"R","fields":[{"name":"other","type":{{otherType}}},{"name":"value","type":{{type}}}]}""");

        Assert.Equal(FormattableString.Invariant($"topic={expected}"), Received.From(Decoder(), Framed(id, Convert.FromHexString(otherHex + hex))).ToString());
    }

    [Theory]
    [InlineData("""{"type":"array","items":"null"}""", "feffffffffffffff7f", "too_large")]
    [InlineData("""{"type":"record","name":"Loop","fields":[{"name":"x","type":"Loop"}]}""", "", "too_large")]
    [InlineData("\"string\"", "feffffff0f", "malformed")]
    [InlineData(Simple, "0e00", "malformed")]
    [InlineData("{", "", "malformed")]
    public void Lengths_and_depth_are_not_trusted(string schema, string hex, string expected) =>
        Assert.Equal(expected, Received.From(Decoder(), Framed(registry.Add(schema), Convert.FromHexString(hex))).ToString());

    [Fact]
    public async Task No_bytes_make_the_decoder_throw()
    {
        byte[] sound = await SerializeRich();
        var decoder = Decoder(RichFields);

        Damage.To([sound[RegistryFrame.Length..]]).ForAll(
            10_000, body => Assert.NotEmpty(Received.From(decoder, [.. sound[..RegistryFrame.Length], .. body]).ToString()), Damage.Show);
    }

    private static byte[] Framed(int id, params byte[] body) => [0, 0, 0, 0, (byte)id, .. body];

    private RegistryDecoder Decoder(string fields = "{}")
    {
        var options = Received.Options($$"""{ format: avro, fields: {{fields}}, schema_registry: { url: '{{registry.Url}}', username: user, password: secret } }""");
        decoders.Add(new RegistryDecoder(options.Registry!, options.Mapping, time));
        return decoders[^1];
    }

    private async Task<byte[]> SerializeRich()
    {
        var schema = (RecordSchema)Avro.Schema.Parse(Rich);
        var record = new GenericRecord(schema);
        object?[] cells =
        [
            new GenericEnum((EnumSchema)schema["unit"].Schema, "mill"), new DateTime(1969, 7, 20, 20, 17, 40, DateTimeKind.Utc), true, new GenericFixed((FixedSchema)schema["raw"].Schema, [1, 2]),
            "a \"note\"\n", 0.1f, new AvroDecimal(-12.345m), new Dictionary<string, object> { ["a\"b"] = 2.5 }, new[] { -7 }, null,
        ];
        schema.Fields.ForEach(field => record.Add(field.Name, cells[field.Pos]));
        using var client = new CachedSchemaRegistryClient(new SchemaRegistryConfig { Url = registry.Url });
        return await new AvroSerializer<GenericRecord>(client, new AvroSerializerConfig { SubjectNameStrategy = SubjectNameStrategy.Topic })
            .SerializeAsync(record, new SerializationContext(MessageComponentType.Value, "topic"));
    }
}
