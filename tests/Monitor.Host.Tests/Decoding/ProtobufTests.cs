using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;
using Monitor.Host.Configuration;
using Monitor.Host.Decoding;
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
        Assert.Equal("too_large", Decode("value: inner.value", Enumerable.Range(0, 500).Aggregate(Array.Empty<byte>(), (inner, _) => Write((2, inner))), "Batch"));
    }

    [Fact]
    public void No_bytes_make_the_decoder_throw()
    {
        var decoder = Options("value: '*', series: sensor_id").CreateDecoder();
        byte[] rich = [.. Reading, .. Write((4, new byte[] { 1, 4 }), (5, Write((1, "flow"), (2, 2.5))), (6, Write((1, 2f))), (7, 1))];

        Damage.To([rich, [0, 0, 0, 0, 7, 0, .. rich], [0, 0, 0, 0, 7, 4, 0, 0, .. rich]]).ForAll(6000, bytes => Received.From(decoder, bytes), Damage.Show);

        Assert.Equal("kiln.value=1.5@2024-03-01 12:00:00.25", Received.From(decoder, Reading).ToString());
    }

    [Fact]
    public void A_capture_has_a_record_a_line_in_base64_or_as_JSON() => Assert.Equal(
        $"{Kiln}, kiln=2.5",
        FileRead.Of($"{Convert.ToBase64String(Reading)}\n{{\"sensorId\":\"kiln\",\"value\":2.5}}\n", new ReadOptions { Messages = Options("series: sensorId"), HasMapping = true }).Text);

    [Theory]
    [InlineData("plant.desc", "", "'message_type' is missing. The descriptor set has 'plant.Reading'")]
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
