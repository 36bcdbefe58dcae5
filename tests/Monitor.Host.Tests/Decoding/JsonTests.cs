using System.Text;
using CsCheck;
using Monitor.Host.Configuration;
using Monitor.Tests;

namespace Monitor.Host.Tests.Decoding;

public class JsonTests
{
    private const string Defaults = "format: json";

    [Theory]
    [InlineData("""{"series":"a","value":1.5}""", "a=1.5")]
    [InlineData("""{ "value" : "-1.5e2", "series" : "\u00e4\"", "other": {"value": 9} }""", "ä\"=-150")]
    [InlineData("""{"series":7,"value":1}""", "7=1")]
    [InlineData("""{"value":1}""", "topic=1")]
    [InlineData("""[{"series":"a","value":1},{"series":"b","value":NaN},{"series":"c","value":3}]""", "a=1, not_finite, c=3")]
    [InlineData("{\"series\":\"a\",\"value\":1}\n{\"series\":\"a\",\"value\":2}\n", "a=1, a=2")]
    [InlineData("\0\0\0\0\u0007{\"series\":\"a\",\"value\":1}", "a=1")]
    [InlineData("""{"series":"a","Value":1}""", "missing_field")]
    [InlineData("""{"series":"a","value":null}""", "missing_value")]
    [InlineData("""{"series":"a","value":1e999}""", "not_finite")]
    [InlineData("""{"series":"a","value":"1,5"}""", "malformed")]
    [InlineData("""{"series":"a","value":1""", "malformed")]
    [InlineData("""{"series":"a","value":1,"time":"noon"}""", "bad_time")]
    [InlineData("", "malformed")]
    public void The_default_fields_need_no_mapping(string record, string expected) => Assert.Equal(expected, Received.From(Defaults, record).ToString());

    [Fact]
    public void The_quick_path_reads_a_record_as_the_full_parser_does()
    {
        string[] samples =
        [
            """{"value":1}""", """{"value":-12.5}""", """{"value":123456}""", """{"value":1234.5e-1}""" + "\r\n",
            """{"series":"a-name-of-more-than-sixteen-bytes","ok":true,"value":12345678901234567890.5,"time":1700000000123}""",
            """{ "time": "2024-05-01T12:00:00Z", "value": "7", "unit": null, "series": "ä"}""",
        ];
        var decoder = Received.Options(Defaults).CreateDecoder();

        // A leading space keeps a record from the quick path.
        Damage.To(samples.Select(Encoding.UTF8.GetBytes)).Where(record => record is [(byte)'{', ..]).ForAll(
            20_000, record => Assert.Equal(Received.From(decoder, [(byte)' ', .. record]).ToString(), Received.From(decoder, record).ToString()), Damage.Show);
    }

    [Theory]
    [InlineData("1709294400.25")]
    [InlineData("1709294400250")]
    [InlineData("\"1709294400250000\"")]
    [InlineData("1709294400250000000")]
    [InlineData("1.70929440025e9")]
    [InlineData("\"2024-03-01T13:00:00.25+01:00\"")]
    [InlineData("\"2024-03-01 12:00:00.250\"")]
    public void A_time_is_ISO_8601_or_an_epoch_in_any_unit(string time) =>
        Assert.Equal("key=1@2024-03-01 12:00:00.25", Received.From(Defaults, $$"""{"value":1,"time":{{time}}}""", "key").ToString());

    [Theory]
    [InlineData("fields: { series: [$topic, $key, s] }", """{"s":"a","value":1}""", "topic.key.a=1")]
    [InlineData("fields: { series: s }", """{"value":1}""", "missing_field")]
    [InlineData("fields: { value: 'bids[0][0]' }", """{"bids":[["1.5","9"],["1.4","8"]]}""", "key=1.5")]
    [InlineData("fields: { value: [bid.p, ask.p] }", """{"bid":{"p":1},"ask":{"p":2}}""", "key.bid.p=1, key.ask.p=2")]
    [InlineData("fields: { value: [a, b] }", """{"b":2}""", "key.b=2")]
    [InlineData("fields: { value: '*', time: t }", """{"a":1,"t":0,"note":"x"}""", "key.a=1@1970-01-01 00:00:00")]
    [InlineData("fields: { value: a.b }", """{"a.b":1}""", "key=1")]
    [InlineData("fields: { value: 'v[]' }", """{"v":[]}""", "")]
    [InlineData("{ fields: { quality: q }, good_quality: [192] }", """[{"value":1,"q":192.0},{"value":2,"q":0}]""", "key=1, bad_quality")]
    [InlineData("fields: { series: [a, b, c] }", """[{"a":"x","b":"","c":"y","value":1},{"a":"x","b":"y","c":null,"value":2},{"a":"","b":"","c":"","value":3}]""", "x..y=1, x.y.=2, missing_field")]
    [InlineData(
        "fields: { series: ['tags[key=host.name].v', 'tags[key=7].v'] }",
        """[{"tags":[{"key":"host.name","v":"a"},{"key":7,"v":"b"}],"value":1},{"tags":[3,{"v":"b","key":7},{"v":"a","x":{"key":7},"key":"host.name"}],"value":2}]""",
        "a.b=1, a.b=2")]
    [InlineData("time_unit: d", """{"value":1,"time":31}""", "key=1@1970-02-01 00:00:00")]
    [InlineData("time_unit: ms", """{"value":1,"time":5000}""", "key=1@1970-01-01 00:00:05")]
    [InlineData("format: number", " 1.5\n", "key=1.5")]
    [InlineData("{ format: number, missing_values: [-9999] }", "-9999.0", "missing_value")]
    public void A_mapping_finds_the_fields(string yaml, string record, string expected) => Assert.Equal(expected, Received.From(yaml, record, "key").ToString());

    [Fact]
    public void Records_past_a_limit_are_refused()
    {
        Assert.Equal("too_large", Received.From("max_record_bytes: 16", """{"series":"a","value":1}""").ToString());
        Assert.Equal("too_large", Received.From(Defaults, $$"""{"value":1,"x":{{new string('[', 100_000)}}""").ToString());
        Assert.Equal("too_large", Received.From(Defaults, $$"""{"value":1,"series":"{{new string('a', 513)}}"}""").ToString());
        Assert.Equal("too_large", Received.From("fields: { value: 'v[]' }", $$"""{"v":[{{string.Join(',', new int[150_000])}}]}""").ToString());
    }

    [Theory]
    [InlineData("fields: { value: 'a..b' }", "is not a path")]
    [InlineData("fields: { value: 'a[].v', time: 'b[].t' }", "repeats apart from the value")]
    [InlineData("columns: [a]", "this needs format: csv")]
    [InlineData("{ format: csv, columns: [a, b] }", "call one of them value")]
    [InlineData("{ format: csv, columns: [time, power], fields: { value: powr } }", "Did you mean 'power'?")]
    [InlineData("{ format: number, fields: { value: v } }", "a bare number has no fields")]
    [InlineData("format: avro", "'schema_registry' is missing")]
    [InlineData("{ format: avro, schema_registry: { url: 'http://user:secret@localhost' } }", "put the credentials in")]
    [InlineData("{ format: avro, schema_registry: { url: 'http://localhost', properties: { schema.registry.nonsense: 1 } } }", "nonsense")]
    public void A_mapping_that_cannot_work_is_refused(string yaml, string cause) => Assert.Contains(cause, Assert.Throws<UsageException>(() => Received.Options(yaml)).Message);
}
