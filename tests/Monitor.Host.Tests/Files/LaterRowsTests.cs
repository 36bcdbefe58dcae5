namespace Monitor.Host.Tests.Files;

/// <summary>What the first rows suggest is checked against the rest.</summary>
public class LaterRowsTests
{
    private const long Start = 1_700_000_000;

    [Theory]
    [InlineData("time,probe,level", "{0},{1},1.5", 0)]
    [InlineData("time,level,probe", "{0},1.5,{1}", 1500)]
    [InlineData("time,value,probe", "{0},1.5,{1}", 0)]
    [InlineData("time,pump,value", "{0},{2},1.5", 0)]
    public void A_column_that_first_changes_late_names_the_series(string header, string row, int stepBack)
    {
        var read = FileRead.Of($"{header}\n" + FileRead.Lines(1540, i => $"{string.Format(null, row, Start + i - (i < 1500 ? 0 : stepBack), i < 1500 ? "p" : "q", i < 1500 ? 7 : 9)}"));

        Assert.Equal([1500, 40], read.Readings.CountBy(reading => reading.Series).Select(series => series.Value));
        Assert.Contains("is taken to name the series", Assert.Single(read.Findings.Warnings));
    }

    [Theory]
    [InlineData("time,machine_state,level", "{0},{1},1.5", null)]
    [InlineData("time,level,remarks", "{0},1.5,{1}", "'remarks' is not used")]
    [InlineData("time,site,sensor_id,value", "{0},{1},s1,1.5", "'site' first changes on line 1502")]
    public void Another_late_change_splits_nothing(string header, string row, string? warning)
    {
        var read = FileRead.Of($"{header}\n" + FileRead.Lines(1540, i => $"{string.Format(null, row, Start + i, i < 1500 ? "p" : "q")}"));

        Assert.Equal(1, read.Findings.Series.Count);
        Assert.Equal(warning is null ? [] : [true], read.Findings.Warnings.Select(given => given.Contains(warning!)));
    }

    [Fact]
    public void A_key_that_comes_late_is_a_series()
    {
        var read = FileRead.Of(FileRead.Lines(1200, _ => $$"""{"host":"h","cpu":1}""") + """{"host":"h","note":"x","fan":2,"cpu":3}""" + "\n" + """{"host":"h","cpu":4}""");

        Assert.EndsWith("h=1, h=3, h.fan=2, h=4", read.Text);
        Assert.Empty(read.Skipped);
    }

    [Theory]
    [InlineData("\nYearly\ndate,flow\n2024,9\n", 3, "another table begins on line 6")]
    [InlineData("\nSouth pump\ndate,flow\n2024-01-13,9\n", 3, "another table begins on line 6")]
    [InlineData("\nday,head\n2024-01-16,9\n", 3, "another table begins on line 6")]
    [InlineData("\nPage 2\ndate,flow\n2024-01-16,9\n", 4, null)]
    [InlineData("\nsoon,n/a\n2024-01-16,9\n", 4, null)]
    public void Another_table_below_the_first_is_not_added_to_it(string below, int count, string? warning)
    {
        var read = FileRead.Of($"date,flow\n2024-01-13,1\n2024-01-14,2\n2024-01-15,3\n{below}");

        Assert.Equal(count, read.Values.Count);
        Assert.Equal(warning is null ? [] : [true], read.Findings.Warnings.Select(given => given.Contains(warning!)));
    }

    [Fact]
    public void The_settings_of_each_part_of_a_recording_are_no_values()
    {
        const string Part = "Channels\t1\t\nSamples\t2\t\nX0\t0\t\nDelta_X\t0,001\t\n***End_of_Header***\t\t\nX_Value\tForce\tComment\n";

        Assert.Equal(
            "Force=1.5, Force=2.5, Force=3.5, Force=4.5",
            FileRead.Of($"LabVIEW Measurement\t\nWriter_Version\t2\n***End_of_Header***\t\n\t\n{Part}\t1,5\n\t2,5\n\t\n{Part}\t3,5\n\t4,5\n").Text);
    }

    [Theory]
    [InlineData("Quality", "192", "7,24", 0)]
    [InlineData("StatusCode", "0", "7,2150694912", 0)]
    [InlineData("Quality", "true", "7,false", 0)]
    [InlineData("Quality", "1", "0,0", 0)]
    [InlineData("Quality", "192", "7,216", 1)]
    [InlineData("Status", "1", "0,0", 1)]
    public void A_historians_code_for_bad_quality_skips_its_reading(string header, string good, string last, int kept) =>
        Assert.Equal(3 + kept, FileRead.Of($"time,value,{header}\n" + FileRead.Lines(3, i => $"{Start + i},1.5,{good}") + $"{Start + 3},{last}\n").Values.Count);

    [Theory]
    [InlineData("a,a_quality,b,b_quality\n1,192,2,192\n3,0,4,192\n", "a=1, b=2, b=4")]
    [InlineData("a,Quality,b,Quality\n1,Good,2,Bad\n3,Good,4,Good\n", "a=1, a=3, b=4")]
    [InlineData("a,b,Quality\n1,2,192\n3,4,0\n", "a=1, b=2")]
    public void Several_values_have_a_quality_each_or_share_one(string text, string expected) => Assert.Equal(expected, FileRead.Of(text).Text);

    [Fact]
    public void An_unknown_quality_gets_a_warning() => Assert.Contains(
        "'3' in 'quality', first on line 4, is taken as good",
        Assert.Single(FileRead.Of($"time,value,quality\n{Start},1,1\n{Start + 1},2,1\n{Start + 2},3,3\n").Findings.Warnings));
}
