using Monitor.Host.Decoding;
using Monitor.Host.Decoding.Mapping;
using Monitor.Host.Decoding.Times;
using Monitor.Host.Files.Layout;

namespace Monitor.Host.Tests.Files;

public class TimeTests
{
    private static readonly DateTime Start = new(2024, 3, 1, 0, 0, 0, DateTimeKind.Utc);

    [Theory]
    [InlineData("time", "2024-01-13T16:30:00+01:00")]
    [InlineData("time", "2024-01-13 15:30:00 UTC")]
    [InlineData("time", "2024/01/13 15:30")]
    [InlineData("time", "1/13/2024 3:30 PM")]
    [InlineData("time", "13/01/2024 15:30:00,000")]
    [InlineData("time", "13.01.24 15:30")]
    [InlineData("time", "13-Jan-24 15:30:00")]
    [InlineData("time", "January 13th, 2024 at 3:30 p.m.")]
    [InlineData("time", "Sat, 13 Jan 2024 10:30:00 EST")]
    [InlineData("time", "Sat Jan 13 15:30:00 UTC 2024")]
    [InlineData("time", "13. Januar 2024 15:30 Uhr")]
    [InlineData("time", "13 janv. 2024 15:30")]
    [InlineData("time", "2024年1月13日 15:30")]
    [InlineData("Local time", "13.01.2024 17:30:00.000 GMT+0200")]
    [InlineData("MTU", "13.01.2024 15:30 - 13.01.2024 15:45")]
    [InlineData("time", "20240113 153000")]
    [InlineData("time", "20240113153000")]
    [InlineData("time", "1705159800")]
    [InlineData("ts", "1705159800000")]
    [InlineData("created_at", "1705159800000000000")]
    [InlineData("time", "1.7051598E+12")]
    [InlineData("Date", "45304,6458333333")]
    [InlineData("Date;Time", "13/01/2024;15:30:00")]
    [InlineData("Time;Date", "3:30 PM;2024-01-13")]
    [InlineData("Date;Time", "2024-01-13 00:00:00;15:30")]
    [InlineData("Date;Time", "13/01/2024;15.30.00")]
    [InlineData("Date;Time", "20240113;1530")]
    [InlineData("year;month;day;hour;minute", "2024;1;13;15;30")]
    [InlineData("#YY;MM;DD;hh;mm", "2024;01;13;15;30")]
    [InlineData("@timestamp", "Jan 13, 2024 @ 15:30:00.000")]
    [InlineData("time", "13-JAN-24 03.30.00.000000000 PM")]
    [InlineData("time", "2024-01-13T16:30+01:00[Europe/Paris]")]
    [InlineData("time", "2024-013T15:30")]
    [InlineData("time", "2024-W02-6 15:30")]
    [InlineData("time", "20240113 153000000")]
    [InlineData("time", "20240113153000000")]
    [InlineData("time", "2024/1/13 下午 3:30")]
    [InlineData("time", "638407566000000000")]
    [InlineData("time", "133496334000000000")]
    [InlineData("logged_stamp", "1705159800000")]
    [InlineData("Date Time, GMT-05:30", "2024-01-13 10:00")]
    [InlineData("time (Asia/Tokyo)", "2024-01-14 00:30")]
    [InlineData("Zeit (MEZ)", "13.01.2024 16:30")]
    [InlineData("Date;Time (UTC+1)", "2024-01-13;16:30")]
    [InlineData("Fecha;Hora", "13/01/2024;3:30:00 p. m.")]
    [InlineData("Datum;Zeit", "13.01.2024;15.30")]
    [InlineData("date;time", "20240113;153000000")]
    [InlineData("MESS_DATUM", "20240113153000.000")]
    [InlineData("Date;Time", "45304;15:30")]
    [InlineData("Date;hhmm", "2024-01-13;1530.0")]
    [InlineData("Date;Heure", "13/01/2024;15h30")]
    [InlineData("Date;Slot", "13/01/2024;15:30-16:00")]
    [InlineData("Date;Hour;Minute", "2024-01-13;15;30")]
    [InlineData("Year;Month;Day;Time", "2024;Jan;13;15:30")]
    [InlineData("Year;DOY;Hour", "2024;13;1530")]
    [InlineData("year;day;hr;min", "2024;13;15;30")]
    public void A_time_is_read_in_any_common_spelling(string header, string cells) => Assert.Equal("v=1.5@2024-01-13 15:30:00", FileRead.Of($"{header};v\n{cells};1.5\n").Text);

    [Theory]
    [InlineData("2024-04")]
    [InlineData("Apr 2024")]
    [InlineData("04/2024")]
    [InlineData("2024Q2")]
    [InlineData("2024M04")]
    [InlineData("202404")]
    [InlineData("Apr-24")]
    [InlineData("Q2 24")]
    [InlineData("1 Apr 2024 12 AM")]
    [InlineData("2024-W14")]
    [InlineData("KW 14 2024")]
    [InlineData("2024040100")]
    public void A_week_a_month_or_a_quarter_is_its_first_day(string cell) => Assert.Equal("v=1.5@2024-04-01", FileRead.Of($"date,v\n{cell},1.5\n").Text);

    [Theory]
    [InlineData("dd/MM/yyyy HH:mm")]
    [InlineData("MM/dd/yyyy HH:mm")]
    [InlineData("M/d/yy H:mm")]
    [InlineData("dd-MM-yy HH:mm")]
    [InlineData("yy/MM/dd HH:mm")]
    public void The_order_of_day_and_month_comes_from_the_whole_column(string pattern)
    {
        var read = FileRead.Of(FileRead.Lines(12_000, i => $"{Start.AddMinutes(5 * i).ToString(pattern, System.Globalization.CultureInfo.InvariantCulture)},1.5"));

        Assert.Equal(Enumerable.Range(0, 12_000).Select(i => (DateTime?)Start.AddMinutes(5 * i)), read.Readings.Select(reading => reading.Time));
    }

    [Fact]
    public void Months_on_their_first_day_are_told_by_their_spacing_with_a_warning()
    {
        var read = FileRead.Of(FileRead.Lines(30, i => $"{Start.AddMonths(i):dd/MM/yyyy},1.5"));

        Assert.Equal(Start.AddMonths(29), read.Readings[^1].Time);
        Assert.Contains("--date-order", Assert.Single(read.Findings.Warnings));
    }

    [Fact]
    public void Dates_that_fit_both_orders_need_the_flag()
    {
        const string Text = "date,v\n01/02/2024,1.5\n01/03/2024,2.5\n";

        Assert.Equal("file, line 2: no date shows whether '01/02/2024' has the day or the month first. Give --date-order dmy or --date-order mdy.", FileRead.Refusal(Text));
        Assert.Equal("v=1.5@2024-02-01, v=2.5@2024-03-01", FileRead.Of(Text, new ReadOptions { DateOrder = DateOrder.Dmy }).Text);
    }

    [Fact]
    public void Dates_in_both_orders_are_refused() =>
        Assert.Contains("mix day-first and month-first", FileRead.Refusal("date,v\n13/01/2024,1\n14/01/2024,2\n01/15/2024,3\n01/16/2024,4\n"));

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_hour_that_a_clock_shows_twice_keeps_its_order(bool newestFirst)
    {
        var zone = TimeZoneInfo.FindSystemTimeZoneById("Europe/Berlin");
        var first = new DateTime(2024, 10, 26, 22, 0, 0, DateTimeKind.Utc);
        string text = FileRead.Lines(20, line => (newestFirst ? 19 - line : line) is var i ? (FormattableString)$"{TimeZoneInfo.ConvertTimeFromUtc(first.AddMinutes(20 * i), zone):yyyy-MM-dd HH:mm},{i}.5" : $"");

        var read = FileRead.Of(text, new ReadOptions { Messages = new MessageOptions { Mapping = new FieldMapping { Zone = zone } } });

        Assert.Equal(Enumerable.Range(0, 20).Select(i => (i + 0.5, (DateTime?)first.AddMinutes(20 * i))), read.Readings.Select(reading => (reading.Value, reading.Time)));
    }

    [Theory]
    [InlineData("E,v\n1705190400000,2.5\n1705104000000,1.5\n", "'E' is read as the time")]
    [InlineData("open_time,v\n1705104000000,1.5\n1705190400000000,2.5\n", null)]
    [InlineData("time,v\n2024-01-13,1.5\n1705190400,2.5\n", null)]
    [InlineData("time,v\n45304,1.5\n45305,2.5\n", "a spreadsheet's count of days")]
    public void Counts_are_times_under_any_name_and_in_any_unit(string text, string? warning)
    {
        var read = FileRead.Of(text);

        Assert.Equal("v=1.5@2024-01-13, v=2.5@2024-01-14", read.Text);
        Assert.Equal(warning is null ? [] : [true], read.Findings.Warnings.Select(given => given.Contains(warning!)));
    }

    [Theory]
    [InlineData("Period,v\nFY24 P3,1.5\nFY24 P2,2.5\n", "'FY24 P3' in 'Period' is not a time that can be read")]
    [InlineData("when,v\nMar-14,1.5\nMar-15,2.5\nMar-16,0.5\nMar-17,0.5\n", "'Mar-14' in 'when' is not a time that can be read")]
    [InlineData("timestamp,v\n240113153000,1.5\n240113153100,2.5\n", "is not a time that can be read")]
    [InlineData("time,v\n240113153000,1.5\n240113153100,2.5\n", "from the year 1977")]
    [InlineData("Date,Time,v\n2024-01-13,3rd,1.5\n2024-01-13,4th,2.5\n2024-01-14,3rd,1.5\n2024-01-14,4th,2.5\n", "'3rd' in 'Time' is not read as part of the time")]
    [InlineData("Time (CST),v\n2024-01-13 15:30,1.5\n", "--timezone")]
    public void A_time_that_is_not_read_or_not_plausible_gets_a_warning(string text, string warning)
    {
        var read = FileRead.Of(text);

        Assert.Contains(warning, Assert.Single(read.Findings.Warnings));
        Assert.Equal(1, read.Findings.Series.Count);
    }

    [Fact]
    public void An_implausible_count_after_the_first_rows_gets_a_warning() => Assert.Contains(
        "the time on line 1202 is read as 1970-01-01",
        Assert.Single(FileRead.Of("time,v\n" + FileRead.Lines(1200, i => $"{1705104000 + i},1.5") + "12,1.5\n").Findings.Warnings));

    [Theory]
    [InlineData("v,logged\n1.5,240113153000\n", "%y%m%d%H%M%S")]
    [InlineData("Date,Time,v\n13|01|24,3.30 pm,1.5\n", "%d|%m|%y %I.%M %p")]
    [InlineData("Date,Time,v\n130124,15:30,1.5\n", "%d%m%y")]
    public void A_time_format_finds_its_columns(string text, string format) => Assert.Equal(
        "v=1.5@2024-01-13 15:30:00",
        FileRead.Of(text, new ReadOptions { Separator = ',', Messages = new MessageOptions { Mapping = new FieldMapping { TimeFormat = new TimePattern(format) } } }).Text);

    [Theory]
    [InlineData("2024-03")]
    [InlineData("202403")]
    public void Its_name_tells_a_week_from_a_month(string cell) => Assert.Equal("v=1.5@2024-01-15", FileRead.Of($"Week,v\n{cell},1.5\n").Text);

    [Fact]
    public void A_zone_that_is_given_overrules_the_header() =>
        Assert.Equal("v=1.5@2024-01-13 15:30:00", FileRead.Of("time (GMT+2),v\n2024-01-13 15:30,1.5\n", new ReadOptions { HasZone = true }).Text);

    [Fact]
    public void Times_of_day_alone_pass_midnight() =>
        Assert.Equal("v=1.5@1970-01-01 23:59:00, v=2.5@1970-01-02 00:01:00", FileRead.Of("time,v\n23:59,1.5\n00:01,2.5\n").Text);

    [Fact]
    public void Newest_first_also_reverses_rows_of_the_same_time() =>
        Assert.Equal([1.5, 2.5, 3.5, 4.5], FileRead.Of("2024-01-15,4.5\n2024-01-14,3.5\n2024-01-14,2.5\n2024-01-13,1.5\n").Values);

    [Fact]
    public void A_shuffled_file_is_sorted_with_a_warning()
    {
        var read = FileRead.Of(FileRead.Lines(101, i => $"{Start.AddDays(i * 47 % 101):yyyy-MM-dd},{i * 47 % 101}"));

        Assert.Equal(Enumerable.Range(0, 101).Select(i => (double)i), read.Values);
        Assert.Contains("were sorted", Assert.Single(read.Findings.Warnings));
    }
}
