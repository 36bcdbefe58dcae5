using Monitor.Host.Files.Layout;
using static Monitor.Host.Tests.Files.FileRead;

namespace Monitor.Host.Tests.Files;

/// <summary>Columns and rows whose role is easy to mistake: part of the time, a device's number, a header of codes, a list of settings.</summary>
public class RoleTests
{
    [Theory]
    [InlineData("(Log 2) (Tokyo Standard Time)(-540)", "02:00:00", 0)]
    [InlineData("(Log 2) (Hora de verano del Este)(240)", "15:00:00", 0)]
    [InlineData("Time (Eastern Standard Time)", "11:00:00", 1)]
    public void A_zone_in_the_header_is_honoured_or_gets_a_warning(string title, string clock, int warnings)
    {
        var read = Of($"\"{title}\",flow\n2024-01-17 11:00:00,1.5\n");

        Assert.Equal(($"flow=1.5@2024-01-17 {clock}", warnings), (read.Text, read.Findings.Warnings.Count));
    }

    [Fact]
    public void A_clock_of_digits_is_read_under_a_zones_name_and_gets_a_warning_under_any_other()
    {
        string rows = Lines(24, i => $"2024-03-14,{(900 + (i / 6 * 100)) + (i % 6 * 10)},{i % 5}.5");

        Assert.StartsWith("flow=0.5@2024-03-14 08:00:00, flow=1.5@2024-03-14 08:10:00", Of("date,MEZ,flow\n" + rows).Text, StringComparison.Ordinal);
        Assert.Contains(Of("date,when,flow\n" + rows).Findings.Warnings, warning => warning.Contains("Give --time for each part", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("time,Millitm", "2025-03-14T07:00:0{0}+01:00")]
    [InlineData("time,status,Millitm", "2025-03-14T06:00:0{0},Good")]
    [InlineData("date,time,ms", "2025-03-14,06:00:0{0}")]
    public void Milliseconds_beside_the_time_are_part_of_it(string header, string second)
    {
        var read = Of($"{header},tag,value\n" + Lines(20, i => $"{second.Replace("{0}", $"{i / 4}", StringComparison.Ordinal)},{i % 4 * 250},pump,{i}.5"));

        Assert.StartsWith("pump=0.5@2025-03-14 06:00:00, pump=1.5@2025-03-14 06:00:00.25,", read.Text, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("date,time,frac", ',')]
    [InlineData("time,frac", 'T')]
    public void A_part_of_the_time_under_an_unknown_name_gets_a_warning_and_can_be_named(string parts, char afterDay)
    {
        string text = $"{parts},tag,value\n" + Lines(20, i => $"2025-03-14{afterDay}06:00:0{i / 4},{i % 4 * 250},pump,{i}.5");

        Assert.Contains("'frac' are taken to tell series apart", Assert.Single(Of(text).Findings.Warnings), StringComparison.Ordinal);
        Assert.Contains("pump=1.5@2025-03-14 06:00:00.25,", Of(text, new ReadOptions { TimeColumns = parts.Split(',') }).Text, StringComparison.Ordinal);
    }

    [Fact]
    public void A_measurement_in_milliseconds_stays_a_series() =>
        Assert.StartsWith("ms=20@2025-03-14 06:00:10, ms=27@", Of("time,ms\n" + Lines(20, i => $"2025-03-14 06:00:{10 + i},{20 + (i * 7 % 11)}")).Text, StringComparison.Ordinal);

    [Theory]
    [InlineData("index", 3, 3)]
    [InlineData("cpu", 3, 3)]
    [InlineData("index", 1000, 1)]
    public void A_number_that_goes_in_turns_names_devices_and_one_that_counts_rows_does_not(string title, int turn, int series) => Assert.Equal(
        series, Of($"time,{title},name,load\n" + Lines(60, i => $"2024-03-14 10:00:{i / 3:00}.12{i % 3},{i % turn},model A,{i % 7}.5")).Findings.Series.Count);

    [Fact]
    public void A_stated_grouping_names_the_series_however_late_a_tag_changes()
    {
        var read = Of("#group,false,false,true,true\n,_time,_value,_field,rack\n" + Lines(2200, i => $",{DateTime.UnixEpoch.AddYears(55).AddSeconds(i):s}Z,{i % 7}.5,level,{7 + (i / 1100)}"));

        Assert.Equal(("level.7", "level.8"), (read.Findings.Series[0].Name, read.Findings.Series[1].Name));
    }

    [Fact]
    public void A_first_line_of_codes_is_refused_and_one_of_zeros_is_not()
    {
        string rows = Lines(20, i => $"{400 + (i % 7)}.5,{20 + (i % 3)}.5");

        Assert.Contains("line 1: these numbers lie far outside their columns", Refusal("1000,9300\n" + rows), StringComparison.Ordinal);
        Assert.StartsWith("1000=400.5, 9300=20.5", Of("1000,9300\n" + rows, new ReadOptions { HeaderLine = 1 }).Text, StringComparison.Ordinal);
        Assert.Equal(42, Of("1000,9300\n" + rows, new ReadOptions { HeaderLine = 0 }).Readings.Count);
        Assert.Equal(42, Of("0,0\n" + rows).Readings.Count);
    }

    [Fact]
    public void A_list_of_settings_is_no_table()
    {
        string text = Lines(20, i => $"key_{i} {i}") + Lines(30, i => $"part {i % 5}");

        Assert.Contains("list of settings", Refusal(text), StringComparison.Ordinal);
        Assert.Equal(50, Of(text, new ReadOptions { SeriesColumns = ["1"] }).Readings.Count);
    }
}
