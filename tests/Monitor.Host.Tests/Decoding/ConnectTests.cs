using System.Text;
using Monitor.Tests;

namespace Monitor.Host.Tests.Decoding;

public class ConnectTests
{
    private const string Mapping = "fields: { value: payload.after.v, time: payload.after.t }";
    private const string Decimal = """ "name":"org.apache.kafka.connect.data.Decimal","parameters":{"scale":"3"} """;
    private const string Plain = """ "type":"string" """;

    [Theory]
    [InlineData("io.debezium.time.Date", "19723", "2024-01-01 00:00:00")]
    [InlineData("org.apache.kafka.connect.data.Date", "-1", "1969-12-31 00:00:00")]
    [InlineData("io.debezium.time.Timestamp", "86400000", "1970-01-02 00:00:00")]
    [InlineData("io.debezium.time.MicroTimestamp", "1000000", "1970-01-01 00:00:01")]
    public void The_schema_gives_a_time_its_unit(string type, string count, string time) =>
        Assert.Equal($"topic=1@{time}", Received.From(Mapping, Record(Plain, "1", $"\"name\":\"{type}\"", count)).ToString());

    [Theory]
    [InlineData("io.debezium.time.MicroTimestamp", "1709294400000000", "11:00:00")]
    [InlineData("io.debezium.time.Timestamp", "1709294400000", "11:00:00")]
    [InlineData("io.debezium.time.ZonedTimestamp", "\"2024-03-01T12:00:00Z\"", "12:00:00")]
    [InlineData("org.apache.kafka.connect.data.Timestamp", "1709294400000", "12:00:00")]
    public void A_time_without_a_zone_is_in_the_monitors(string type, string written, string clock) => Assert.Equal(
        $"topic=1@2024-03-01 {clock}",
        Received.From(Received.Options(Mapping, "Europe/Berlin").CreateDecoder(), Encoding.UTF8.GetBytes(Record(Plain, "1", $"\"name\":\"{type}\"", written))).ToString());

    [Theory]
    [InlineData(Decimal, "\"MDk=\"", "topic=12.345")]
    [InlineData(Decimal, "\"1234\"", "topic=-2658.824")]
    [InlineData(Decimal, "12.5", "topic=12.5")]
    [InlineData(Decimal, "\"?\"", "malformed")]
    [InlineData(Plain, "\"1234\"", "topic=1234")]
    [InlineData("\"name\":\"io.debezium.data.VariableScaleDecimal\"", """{"scale":1,"value":"MDk="}""", "topic=1234.5")]
    public void The_schema_gives_a_decimal_its_scale(string type, string value, string expected) => Assert.Equal(expected, Received.From(Mapping, Record(type, value)).ToString());

    [Fact]
    public void A_star_takes_decimals_and_each_record_has_its_own_schema() => Assert.Equal(
        "topic.v=12.345, topic.v=1234",
        Received.From("fields: { value: 'payload.after.*' }", Record(Decimal, "\"MDk=\"") + Record(Plain, "\"1234\"")).ToString());

    [Fact]
    public void No_damage_to_a_schema_makes_the_decoder_throw()
    {
        var decoder = Received.Options(Mapping).CreateDecoder();
        byte[] sample = Encoding.UTF8.GetBytes(Record(Decimal, "\"MDk=\""));

        Damage.To([sample]).ForAll(3000, bytes => Received.From(decoder, bytes), Damage.Show);

        Assert.Equal("topic=12.345", Received.From(decoder, sample).ToString());
    }

    private static string Record(string valueType, string value, string timeType = Plain, string time = "null") =>
        $$"""{"schema":{"fields":[{"field":"after","fields":[{"field":"v",{{valueType}}},{"field":"t",{{timeType}}}]}]},"payload":{"after":{"v":{{value}},"t":{{time}} } } }""";
}
