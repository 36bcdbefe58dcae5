using Monitor.Host.Files.Layout;
using Monitor.Host.Tests.Decoding;

namespace Monitor.Host.Tests.Files;

public class CaptureTests
{
    private const string Avro = "format: avro, schema_registry: { url: 'http://localhost' }";

    [Theory]
    [InlineData("fields: { series: '[0]', value: '[1][].p' }", "[\"a\",[{\"p\":1}]]\n[\"a\",[{\"p\":2}]]\n")]
    [InlineData("fields: { series: '[0].s', value: '[1]' }", "[{\"s\":\"a\"},1]\n[{\"s\":\"a\"},2]\n")]
    [InlineData("format: json", "Connected, 2 topics\nWaiting, 1 s\nSubscribed, ok\n{\"series\":\"a\",\"value\":1}\n{\"series\":\"a\",\"value\":2}\n")]
    [InlineData("format: influx, fields: { value: fields.v }", "Using database, plant\na v=1\na note=\"one\na v=9\n\",v=2\n")]
    [InlineData("format: influx", "series,value\na,1\na,2\n")]
    [InlineData($"{Avro}, fields: {{ series: row.id, value: row.v }}", "{\"row\":{\"db.Row\":{\"id\":\"a\",\"v\":{\"double\":1}}}}\n{\"row\":{\"id\":{\"string\":\"a\"},\"v\":2}}\n")]
    [InlineData($"{Avro}, fields: {{ series: row.id, value: row.in.v }}", "{\"row\":{\"Row\":{\"id\":\"a\",\"in\":{\"v\":1}}}}\n{\"row\":{\"id\":\"a\",\"in\":{\"v\":2}}}\n")]
    public void The_monitors_format_decides_unless_it_makes_nothing_of_the_file(string yaml, string text) =>
        Assert.Equal("a=1, a=2", FileRead.Of(text, new ReadOptions { Messages = Received.Options($"{{ {yaml} }}"), HasMapping = true }).Text);

    [Fact]
    public void A_decoders_warning_has_its_line() => Assert.StartsWith(
        "on line 1, a record has no field 'stmp'",
        Assert.Single(FileRead.Of("{\"value\":1}\n{\"value\":2}\n", new ReadOptions { Messages = Received.Options("fields: { time: stmp }"), HasMapping = true, Topic = "t" }).Findings.Warnings));

    [Fact]
    public void A_part_of_a_name_may_be_empty_in_a_table_too() =>
        Assert.Equal("h..cpu=1, h.0.cpu=2", FileRead.Of("host,core,kind,value\nh,,cpu,1\nh,0,cpu,2\n", new ReadOptions { SeriesColumns = ["host", "core", "kind"] }).Text);
}
