using System.Globalization;
using System.Text;
using CsCheck;
using Monitor.Host.Configuration;
using Monitor.Host.Decoding.Times;
using Monitor.Host.Decoding.Values;
using Monitor.Tests;

namespace Monitor.Host.Tests.Decoding;

public class MessageTimeTests
{
    private const string Expected = "topic=1@2023-11-05 15:00:00";

    private static readonly DateTime Stamp = new(2023, 11, 5, 15, 0, 7, DateTimeKind.Utc);

    [Theory]
    [InlineData("20231105150000")]
    [InlineData("202311051500")]
    [InlineData("20231105150000000")]
    [InlineData("20231105T150000Z")]
    [InlineData("20231105T160000+0100")]
    [InlineData("2023-11-05 15:00:00 UTC")]
    [InlineData("2023-11-05 16:00:00 +0100 CET")]
    [InlineData("2023-11-05T10:00-05:00[America/New_York]")]
    [InlineData("Sun, 05 Nov 2023 15:00:00 GMT")]
    [InlineData("05.11.2023 15:00")]
    [InlineData("/Date(1699196400000+0100)/")]
    public void A_message_has_the_times_that_a_file_has(string time)
    {
        var received = Read(time);

        Assert.Equal((Expected, 0), (received.ToString(), received.Warnings.Count));
    }

    [Theory]
    [InlineData("05/11/2023 15:00")]
    [InlineData("11/05/2023 3:00 PM")]
    [InlineData("23/11/05 15:00")]
    [InlineData("2023110515")]
    [InlineData("638347932000000000")]
    [InlineData("133436700000000000")]
    public void The_records_timestamp_settles_what_is_otherwise_refused_or_warned_of(string time)
    {
        var (stamped, bare) = (Read(time, Stamp), Read(time));

        Assert.Equal((Expected, 0), (stamped.ToString(), stamped.Warnings.Count));
        Assert.True(bare.LastDetail.Contains("time_format") || bare.Warnings.Exists(warning => warning.Contains("time_format")), bare.ToString());
    }

    [Theory]
    [InlineData("2023110400", "2034-02-09 15:06:40")]
    [InlineData("45235.625", "1970-01-01 12:33:55.625")]
    public void An_implausible_count_is_kept_with_a_warning(string count, string time)
    {
        var received = Read(count, Stamp.AddYears(2));

        Assert.Equal($"topic=1@{time}", received.ToString());
        Assert.Contains($"is read as {time[..10]}", Assert.Single(received.Warnings));
    }

    [Fact]
    public void Daily_counts_since_1970_are_never_taken_for_anything_else() => Assert.All(
        Enumerable.Range(1200, 25_000).Select(day => DateTime.UnixEpoch.AddDays(day)).Where(day => day.Year is 1974 or 1976 or 1990 or 2034),
        day => Assert.All(
            new[] { "", "000", "000000000" },
            zeros => Assert.Equal($"topic=1@{day.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture)} 00:00:00", Read($"{(day - DateTime.UnixEpoch).TotalSeconds}{zeros}", Stamp).ToString())));

    [Theory]
    [InlineData("%d/%m/%Y %H:%M", "5/11/2023  15:00")]
    [InlineData("%y%j-%I%p", "23309-3pm")]
    [InlineData("%G week %V day %u %T", "2023 week 44 day 7 15:00:00")]
    [InlineData("%a %e %B %Y %Hh%M %z", "dimanche 5 novembre 2023 16h00 +01:00")]
    [InlineData("%F %T.%f %Z", "2023-11-05 16:00:00.000000000 CET")]
    [InlineData("spreadsheet", "45235.625")]
    [InlineData("ticks", "638347932000000000")]
    public void A_time_format_reads_any_spelling(string format, string time) => Assert.Equal(Expected, Read(time, yaml: $"time_format: '{format}'").ToString());

    [Fact]
    public void A_pattern_reads_what_the_framework_writes()
    {
        var pattern = TimeFormat.Read(new Setting("test", "%b %d %Y, %I:%M:%S.%f %p"));

        Gen.DateTime[new DateTime(1000, 1, 1), new DateTime(9000, 1, 1)].ForAll(
            2000,
            time => Assert.Equal((true, time.Ticks), (pattern.TryRead(time.ToString("MMM d yyyy, h:mm:ss.fffffff tt", CultureInfo.InvariantCulture), out var read), read.Ticks)),
            time => $"{time:O}");
    }

    [Fact]
    public void A_count_is_the_same_time_in_bytes_as_in_characters() => Gen.Frequency((30, Gen.Char['0', '9']), (1, Gen.Char["./:-° "])).Array[1, 20].ForAll(
        5000,
        text => Assert.Equal(
            (EpochTime.TryParse<char>(text, TimeUnit.Auto, out var ofChars), ofChars), (EpochTime.TryParse<byte>(Encoding.UTF8.GetBytes(text), TimeUnit.Auto, out var ofBytes), ofBytes)),
        text => new string(text));

    [Fact]
    public void A_time_that_does_not_fit_the_format_is_rejected() => Assert.Contains("does not fit time_format", Read("31/02/2023", yaml: "time_format: '%d/%m/%Y'").LastDetail);

    [Fact]
    public void A_pattern_of_another_language_is_refused() =>
        Assert.Contains("Write it like '%d/%m/%Y", Assert.Throws<UsageException>(() => Received.Options("time_format: dd/MM/yyyy")).Message);

    [Theory]
    [InlineData("fields: { time: stmp }", 1)]
    [InlineData("format: json", 0)]
    public void A_named_time_that_is_absent_gets_one_warning(string yaml, int warnings) =>
        Assert.Equal(warnings, Received.From(yaml, """[{"value":1,"stamp":0},{"value":2,"stamp":1}]""", timestamp: Stamp).Warnings.Count);

    private static Received Read(string time, DateTime? timestamp = null, string yaml = "format: json") => Received.From(yaml, $$"""{"value":1,"time":"{{time}}"}""", timestamp: timestamp);
}
