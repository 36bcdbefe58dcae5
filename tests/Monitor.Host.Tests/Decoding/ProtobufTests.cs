using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;
using Monitor.Host.Configuration;
using Monitor.Host.Decoding;
using Monitor.Host.Files.Captures;
using Monitor.Host.Files.Layout;
using Monitor.Host.Tests.Files;
using Monitor.Tests;
using static Monitor.Host.Tests.Decoding.PlantSchema;

namespace Monitor.Host.Tests.Decoding;

public sealed class ProtobufTests : IDisposable
{
    private const string Kiln = "kiln=1.5@2024-03-01 12:00:00.25";

    private static readonly byte[] Reading = Write((1, "kiln"), (2, 1.5), (3, new Timestamp { Seconds = 1709294400, Nanos = 250_000_000 }.ToByteArray()));

    private readonly ScratchFolder folder = new();

    public ProtobufTests() => File.WriteAllBytes(folder.PathOf("plant.desc"), Set);

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("sensor_id")]
    [InlineData("sensorId")]
    public void A_path_has_the_name_in_the_schema_or_that_in_JSON(string name) => Assert.Equal(Kiln, Decode($"series: {name}", Reading));

    [Fact]
    public void A_registrys_frame_is_taken_off_and_must_name_the_monitors_message()
    {
        Assert.Equal(Kiln, Decode("series: sensor_id", [0, 0, 0, 0, 7, 0, .. Reading]));
        Assert.Equal("topic=1.5", Decode("value: 'readings[].value'", [0, 0, 0, 0, 7, 2, 2, .. Write((1, Reading))], "Batch"));
        Assert.Equal("malformed", Decode("series: sensor_id", [0, 0, 0, 0, 7, 2, 2, .. Write((1, "x"))]));
    }

    [Fact]
    public void A_message_that_has_moved_in_the_writers_schema_is_read_with_a_warning()
    {
        foreach (byte index in new byte[] { 2, 10 })
        {
            var received = Received.From(Options("series: sensor_id").CreateDecoder(), [0, 0, 0, 0, 7, 2, index, .. Reading]);

            Assert.Equal((Kiln, 1), (received.ToString(), received.Warnings.Count));
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    public void A_nested_message_is_found_whether_or_not_map_entries_are_counted(byte index)
    {
        var received = Received.From(Options("", "Peak").CreateDecoder(), [0, 0, 0, 0, 7, 4, 0, index, .. Write((1, 2.5))]);

        Assert.Equal(("topic=2.5", 0), (received.ToString(), received.Warnings.Count));
    }

    [Fact]
    public void With_a_registry_the_writers_schema_says_which_message_a_record_is()
    {
        using MockRegistry registry = new();
        byte id = (byte)registry.Add(
            "message Setpoint { // message Old {\n string unit = 1 [json_name = \"}\"]; oneof v { double value = 2; } message Reading {} }\n/* } */ enum E { A = 0; }\nmessage Reading {}", "PROTOBUF");
        var decoder = Received.Options(
            $"{{ format: protobuf, descriptor_set: '{folder.PathOf("plant.desc")}', message_type: Reading, fields: {{ series: sensor_id }}, schema_registry: {{ url: '{registry.Url}' }} }}").CreateDecoder();
        using var client = (IDisposable)decoder;

        Assert.Equal(Kiln, Received.From(decoder, [0, 0, 0, 0, id, 2, 2, .. Reading]).ToString());
        Assert.Contains("names 'Setpoint' of schema 1", Received.From(decoder, [0, 0, 0, 0, id, 0, .. Reading]).LastDetail);
        Assert.Contains("'Setpoint.Reading'", Received.From(decoder, [0, 0, 0, 0, id, 4, 0, 0, .. Reading]).LastDetail);
    }

    [Fact]
    public void A_field_whose_type_has_changed_costs_only_the_readings_that_need_it()
    {
        byte[] record = [.. Reading, .. Write((7, "GOOD"), (8, 0.5))];

        Assert.Equal(Kiln, Decode("series: sensor_id", record));
        Assert.Equal("kiln.value=1.5@2024-03-01 12:00:00.25", Decode("series: sensor_id, value: '*'", record));
        Assert.Equal("malformed", Decode("value: as_int", record));
        Assert.Equal("malformed", Decode("value: value }, where: { quality: GOOD", record));
    }

    [Fact]
    public void Decimals_structs_and_delimited_fields_are_read()
    {
        byte[] extra = Write((11, Struct.Parser.ParseJson("""{"flow": 2.5, "deep": {"list": [1, null]}}""").ToByteArray()));

        Assert.Equal("topic=-0.01", Decode("value: price", Write((10, Write((1, new byte[] { 0xff }), (3, 2))))));
        Assert.Equal("topic=2.5", Decode("value: extra.flow", extra));
        Assert.Equal("topic=1", Decode("value: 'extra.deep.list[0]'", extra));
        Assert.Equal("topic=2.5", Decode("value: extra.fields.flow.number_value", extra));
        Assert.Equal("topic=2.5", Decode("value: probe.value", [0xa3, 1, .. Write((1, 2.5)), 0xa4, 1], "Payload"));
    }

    [Fact]
    public void Sparkplugs_metrics_can_be_named_by_their_aliases()
    {
        const string Fields = "series: [$key, 'metrics[].alias'], value: ['metrics[].int_value', 'metrics[].float_value']";
        byte[] data = Write((2, Write((2, 7), (10, -3))), (2, Write((2, 8), (12, 1.5f))));

        Assert.Equal("node.7.int_value=4294967293, node.8.float_value=1.5", Received.From(Options(Fields, "Payload").CreateDecoder(), data, [.. "node"u8]).ToString());
    }

    [Theory]
    [InlineData("series: sensor_id", """{"sensorId":"kiln"}""", "kiln=0")]
    [InlineData("series: sensorId, value: '*'", """{"sensor_id":"kiln","asInt":"-7"}""", "kiln.value=0, kiln.as_int=-7")]
    [InlineData("series: quality, value: 'samples[]'", """{"quality":1,"samples":[-1]}""", "BAD=-1")]
    [InlineData("series: sensorId, value: [price, boxed]", """{"sensorId":"k","price":{"value":"/w==","scale":2},"boxed":0.5}""", "k.boxed=0.5, k.price=-0.01")]
    [InlineData("series: extra.site, value: 'gauges.*'", """{"gauges":{"a":1.5},"extra":{"site":"k"},"time":"2024-03-01T12:00:00Z"}""", "k.a=1.5@2024-03-01 12:00:00")]
    [InlineData("series: sensorId", """{"sensorId":"k","value":1,"time":1709294400}""", "k=1@2024-03-01 12:00:00")]
    public void A_capture_in_JSON_gives_what_its_record_would(string fields, string json, string expected) => Assert.Equal(
        expected.Split(", ").Order(), FileRead.Of(json + "\n", new ReadOptions { Messages = Options(fields), HasMapping = true }).Text.Split(", ").Order());

    [Fact]
    public void A_zero_that_is_left_out_is_a_value_unless_the_field_can_be_absent()
    {
        Assert.Equal("topic=0", Decode("value: value", []));
        Assert.Equal("topic=0", Decode("value: boxed", Write((6, Array.Empty<byte>()))));
        Assert.Equal("missing_field", Decode("value: boxed", Reading));
    }

    [Fact]
    public void Lists_maps_choices_and_enumerations_are_as_in_JSON()
    {
        Assert.Equal("topic=-1, topic=2, topic=-3", Decode("value: 'samples[]'", Write((4, new byte[] { 1, 4 }), (99, "unknown"), (4, 5))));
        Assert.Equal("topic.flow=2.5, topic.leak=0", Decode("value: 'gauges.*'", Write((5, Write((1, "flow"), (2, 2.5))), (5, Write((1, "leak"))))));
        Assert.Equal("topic.as_float=0.1", Decode("value: [as_int, as_float]", Write((8, -7), (9, 0.1f))));
        Assert.Equal("topic=1, bad_quality", Decode("value: 'readings[].value', quality: 'readings[].quality'", Write((1, Write((2, 1.0))), (1, Write((2, 2.0), (7, 1)))), "Batch"));
        Assert.Equal("topic.value=1", Decode("value: '*', series: $topic", Write((1, "17"), (2, 1.0))));
    }

    [Fact]
    public void Bad_records_are_rejected_by_their_cause()
    {
        Assert.Equal("not_finite", Decode("value: value", Write((2, double.NaN))));
        Assert.Equal("malformed", Decode("value: value", Write((2, "1.5"))));
        Assert.Equal("malformed", Decode("value: value", Reading[..^1]));
        Assert.Equal("too_large", Decode("value: 'inner.readings[].value'", Enumerable.Range(0, 500).Aggregate(Array.Empty<byte>(), (inner, _) => Write((2, inner))), "Batch"));
    }

    [Fact]
    public void No_bytes_make_the_decoder_throw()
    {
        var decoder = Options("value: '*', series: sensor_id").CreateDecoder();
        byte[] rich = [.. Reading, .. Write((4, new byte[] { 1, 4 }), (5, Write((1, "flow"), (2, 2.5))), (6, Write((1, 2f))), (7, 1))];
        rich = [.. rich, .. Write((10, Write((1, new byte[] { 9 }), (3, 2))), (11, Struct.Parser.ParseJson("""{"a": [1, {"b": null}]}""").ToByteArray()))];

        Damage.To([rich, [0, 0, 0, 0, 7, 0, .. rich], [0, 0, 0, 0, 7, 4, 0, 0, .. rich]]).ForAll(6000, bytes => Received.From(decoder, bytes), Damage.Show);

        Assert.Equal("kiln.value=1.5@2024-03-01 12:00:00.25", Received.From(decoder, Reading).ToString());
    }

    [Fact]
    public void No_damage_to_a_capture_or_a_group_makes_the_decoder_throw()
    {
        byte[] json = [.. """{"sensorId":"k","value":1e3,"time":"2024-03-01T12:00:00Z","asInt":"-7","gauges":{"a":1},"price":{"value":"/w=="},"extra":{"a":[1]}}"""u8];
        var (capture, groups) = (new CaptureDecoder(Options("value: '*', series: sensor_id")), Options("value: probe.value", "Payload").CreateDecoder());

        Damage.To([json]).ForAll(4000, bytes => Received.From(capture, bytes), Damage.Show);
        Damage.To([[0xa3, 1, .. Write((1, 2.5)), 0xa4, 1]]).ForAll(2000, bytes => Received.From(groups, bytes), Damage.Show);

        Assert.Contains("k.value=1000@", Received.From(capture, json).ToString());
    }

    [Fact]
    public void A_capture_has_a_record_a_line_in_base64_or_as_JSON() => Assert.Equal(
        $"{Kiln}, kiln=2.5",
        FileRead.Of($"{Convert.ToBase64String(Reading)}\n{{\"sensorId\":\"kiln\",\"value\":2.5}}\n", new ReadOptions { Messages = Options("series: sensorId"), HasMapping = true }).Text);

    [Theory]
    [InlineData("plant.desc", "", "'message_type' is missing. The descriptor set has 'plant.Reading'")]
    [InlineData("plant.desc", "message_type: Reading, fields: { value: valeu }", "has no field 'valeu'. Did you mean 'value'?")]
    [InlineData("plant.desc", "message_type: Reading, fields: { time: time.seconds }", "'time' is a single value")]
    [InlineData("plant.desc", "message_type: Batch, fields: { value: readings.value }", "'readings' is a list")]
    [InlineData("plant.desc", "message_type: Reading, where: { qualty: GOOD }", "has no field 'qualty'")]
    [InlineData("plant.desc", "message_type: plant.Readng", "Did you mean 'plant.Reading'?")]
    [InlineData("plant.proto", "", "this is not a descriptor set. Make it with: protoc")]
    [InlineData("none.desc", "", "there is no file")]
    public void Settings_that_cannot_work_are_refused(string file, string more, string cause)
    {
        folder.Write("plant.proto", "syntax = \"proto3\";");

        Assert.Contains(cause, Assert.Throws<UsageException>(() => Received.Options($"{{ format: protobuf, descriptor_set: '{folder.PathOf(file)}', {more} }}")).Message);
    }

    private MessageOptions Options(string fields, string type = "plant.Reading") =>
        Received.Options($"{{ format: protobuf, descriptor_set: '{folder.PathOf("plant.desc")}', message_type: {type}, fields: {{ {fields} }} }}");

    private string Decode(string fields, byte[] record, string type = "plant.Reading") => Received.From(Options(fields, type).CreateDecoder(), record).ToString();
}
