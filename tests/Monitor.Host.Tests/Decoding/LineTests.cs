namespace Monitor.Host.Tests.Decoding;

public class LineTests
{
    [Theory]
    [InlineData("m v=1.5", "m.v=1.5")]
    [InlineData("m,a=x,b=y v=-2i,w=3u,on=T,s=\"a, b=\\\"c\\\" \" 1709294400000000100", "m.x.y.v=-2@2024-03-01 12:00:00.0000001, m.x.y.w=3@2024-03-01 12:00:00.0000001")]
    [InlineData(@"my\ m,t\,ag=a\=b\c my\ v=1e3", @"my m.a=b\c.my v=1000")]
    [InlineData("# comment\r\nm v=1\r\nm v=oops\r\n\r\nm v=3\n", "m.v=1, malformed, m.v=3")]
    [InlineData("m v=1,firmware=\"1.20\",w=+007,x=NaN", "m.v=1, m.w=7, not_finite")]
    [InlineData("m note=\"one\nm v=9 \\\"\",v=1\nm v=2", "m.v=1, m.v=2")]
    [InlineData("m note=\"open\nm v=2\nm v=3,note=\"shut\"", "malformed, m.v=2, m.v=3")]
    [InlineData("m", "malformed")]
    [InlineData("m,a v=1", "malformed")]
    [InlineData("m v=1,", "malformed")]
    [InlineData("m v=\"open", "malformed")]
    [InlineData("m v=1 noon", "bad_time")]
    public void Influx_lines_give_a_series_for_each_numeric_field(string record, string expected) => Assert.Equal(expected, Received.From("format: influx", record).ToString());

    [Theory]
    [InlineData("m,z=1,a=2 v=1\nm,z=3,a=4 v=2", "m.1.2.v=1, m.3.4.v=2", 0)]
    [InlineData("m,z=1,a=2,k=3 v=1\nm,a=2,k=3,z=1 v=2\nm,k=1,z=3,a=2 v=3", "m.1.2.3.v=1, m.1.2.3.v=2, m.3.2.1.v=3", 1)]
    [InlineData("m,rack=1 v=1\nm,slot=1 v=2\nm,slot=2 v=3\nm,rack=1 v=4", "m.1.v=1, m.slot=1.v=2, m.2.v=3, m.1.v=4", 1)]
    public void Influx_tags_are_a_set_with_keys_and_a_name_that_was_right_stays(string record, string expected, int warnings)
    {
        var received = Received.From("format: influx", record);

        Assert.Equal((expected, warnings), (received.ToString(), received.Warnings.Count));
    }

    [Fact]
    public void A_quoted_number_is_read_where_the_mapping_names_it() =>
        Assert.Equal("m=1.5", Received.From("{ format: influx, fields: { value: fields.v } }", "m v=\"1.5\"").ToString());

    [Fact]
    public void A_mapping_chooses_among_the_parts_of_an_Influx_line() => Assert.Equal(
        "x=1, bad_quality",
        Received.From("{ format: influx, fields: { series: tags.a, value: fields.v, quality: fields.ok } }", "m,a=x v=1,w=2,ok=t\nm,a=x v=1,ok=F").ToString());

    [Theory]
    [InlineData("a,1.5,1709294400", "a=1.5@2024-03-01 12:00:00")]
    [InlineData("series,value,time\n \"a, \"\"b\"\"\" , 1.5 ,\nc,,", "a, \"b\"=1.5, missing_value")]
    [InlineData("a,1,5,1709294400", "malformed")]
    [InlineData("a,1.5", "malformed")]
    [InlineData("\"a\nb\",1.5,\nc,2,", "a\nb=1.5, c=2")]
    [InlineData("\"a,1.5,", "malformed")]
    public void CSV_lines_have_the_cells_that_are_named(string record, string expected) =>
        Assert.Equal(expected, Received.From("{ format: csv, columns: [series, value, time] }", record).ToString());

    [Fact]
    public void A_star_takes_every_other_number_of_a_CSV_line() => Assert.Equal(
        "7.flow=1.5, 7.temp=80",
        Received.From("{ format: csv, separator: tab, columns: [unit, flow, state, temp], fields: { series: unit, value: '*' } }", "7\t1.5\ton\t80").ToString());
}
