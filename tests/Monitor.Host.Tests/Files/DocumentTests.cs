using System.Text;
using Monitor.Host.Configuration;
using Monitor.Host.Tests.Decoding;
using Monitor.Tests;

namespace Monitor.Host.Tests.Files;

/// <summary>Readings within a larger JSON document.</summary>
public class DocumentTests
{
    private const string Flow = "flow=1.5@2024-01-13, flow=2.5@2024-01-14";

    private static readonly string[] Shapes =
    [
        """{"code":200,"total":2,"links":[{"rel":"next"}],"data":{"rows":[{"date":"2024-01-13","flow":1.5},{"date":"2024-01-14","flow":2.5}]}}""",
        "{\n  \"page\": 1,\n  \"items\": [\n    {\"ts\": 1705190400, \"flow\": 2.5},\n    {\"ts\": 1705104000, \"flow\": 1.5}\n  ]\n}\n",
        """{"data":{"result":[{"metric":{"__name__":"flow"},"values":[[1705104000,"1.5"],[1705190400,"2.5"]]}]}}""",
        """{"results":[{"statement_id":0,"series":[{"name":"flow","columns":["time","mean"],"values":[["2024-01-13T00:00:00Z",1.5],["2024-01-14T00:00:00Z",2.5]]}]}]}""",
        "# saved today\n" + """{"n":2,"rows":[{"date":"2024-01-13","flow":1.5},{"date":"2024-01-14","flow":2.5}]}""" + "\n",
        """{"flow":{"1705104000000":1.5,"1705190400000":2.5}}""",
        """{"date":{"0":"2024-01-13","1":"2024-01-14"},"flow":{"0":1.5,"1":2.5}}""",
        """{"2024-01-13":{"flow":1.5},"2024-01-14":{"flow":2.5}}""",
        """{"columns":["flow"],"index":[1705104000000,1705190400000],"data":[[1.5],[2.5]]}""",
        """{"latitude":52.5,"daily_units":{"flow":"m3/s"},"daily":{"time":["2024-01-13","2024-01-14"],"flow":[1.5,2.5]}}""",
        """{"chart":[{"timestamp":[1705104000,1705190400],"indicators":{"quote":[{"flow":[1.5,2.5]}]}}]}""",
    ];

    public static TheoryData<string> Documents => [.. Shapes];

    [Theory]
    [MemberData(nameof(Documents))]
    public void The_table_is_found_in_any_common_shape(string text) => Assert.Equal(Flow, FileRead.Of(text).Text);

    [Theory]
    [InlineData("""{"result":[{"metric":{"job":"a"},"values":[[1705104000,"1"],[1705190400,"2"]]},{"metric":{"job":"b"},"values":[[1705104000,"3"],[1705190400,"4"]]}]}""")]
    [InlineData("""{"a":[{"ts":1705104000,"v":1},{"ts":1705190400,"v":2}],"b":[{"ts":1705104000,"v":3},{"ts":1705190400,"v":4}]}""")]
    [InlineData("""[{"target":"a","datapoints":[[1,1705104000],[2,1705190400]]},{"target":"b","datapoints":[[3,1705104000],[4,1705190400]]}]""")]
    public void Tables_side_by_side_are_series(string text) => Assert.Equal("a=1@2024-01-13, a=2@2024-01-14, b=3@2024-01-13, b=4@2024-01-14", FileRead.Of(text).Text);

    [Fact]
    public void Records_with_a_time_of_their_own_stay_whole() => Assert.Equal(
        Flow,
        FileRead.Of("""{"time":1705104000,"flow":1.5,"log":[[1705103000,1],[1705103001,2]]}""" + "\n" + """{"time":1705190400,"flow":2.5,"log":[]}""").Text);

    [Fact]
    public void A_document_may_be_larger_than_a_record() =>
        Assert.Equal(60_001, FileRead.Of($$"""{"n":7,"data":[{{string.Concat(Enumerable.Repeat("""{"pressure":101.325},""", 60_000))}}{"pressure":1}]}""").Values.Count);

    [Fact]
    public void JSON_that_is_too_deep_is_called_so() =>
        Assert.Contains("nested more than 32 deep", FileRead.Refusal($"{string.Concat(Enumerable.Repeat("{\"a\":", 40))}1{new string('}', 40)}"));

    [Fact]
    public void A_damaged_document_is_read_or_refused() => Damage.To(Shapes.Select(Encoding.UTF8.GetBytes)).ForAll(
        600,
        bytes => Assert.True(Record.Exception(() => FileRead.Of(bytes)) is var fault && fault is null or UsageException, $"{fault}"),
        Damage.Show);
}
