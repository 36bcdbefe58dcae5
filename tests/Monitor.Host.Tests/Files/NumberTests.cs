using System.Globalization;
using CsCheck;
using Monitor.Host.Decoding.Values;
using Monitor.Host.Files.Layout;
using Monitor.Tests;

namespace Monitor.Host.Tests.Files;

public class NumberTests
{
    [Theory]
    [InlineData("1,234.5", 1234.5)]
    [InlineData("1.234,5", 1234.5)]
    [InlineData("1 234,5", 1234.5)]
    [InlineData("1'234.5", 1234.5)]
    [InlineData("12,34,567.5", 1234567.5)]
    [InlineData("1.234.567", 1234567)]
    [InlineData("$1,234.50", 1234.5)]
    [InlineData("-$12.50", -12.5)]
    [InlineData("($12.50)", -12.5)]
    [InlineData("12,50 €", 12.5)]
    [InlineData("EUR 12,50", 12.5)]
    [InlineData("12.5-", -12.5)]
    [InlineData("\u221212.5", -12.5)]
    [InlineData("+1.25%", 1.25)]
    [InlineData("2020.5 m", 2020.5)]
    [InlineData("21.5 °C", 21.5)]
    [InlineData("1,5E-03", 0.0015)]
    [InlineData("3.5M", 3.5e6)]
    public void A_number_is_read_as_people_write_it(string cell, double expected) => Assert.Equal([expected], FileRead.Of($"date;v\n2024-01-13;{cell}\n").Values);

    [Theory]
    [InlineData("12 ms", "1.36 s", 1360)]
    [InlineData("12 s", "2.5 mins", 150)]
    [InlineData("12 kW", "950 W", 0.95)]
    [InlineData("12 KiB", "1.5 MiB", 1536)]
    [InlineData("12 B", "1.5 kB", 1500)]
    [InlineData("12", "1.5 Mil", 1_500_000)]
    public void A_number_on_another_scale_of_the_usual_unit_is_converted(string usual, string other, double expected) =>
        Assert.Equal([12, expected, 12], FileRead.Of($"date,v\n2024-01-13,{usual}\n2024-01-14,{other}\n2024-01-15,{usual}\n").Values);

    [Fact]
    public void A_number_in_another_unit_is_skipped()
    {
        var read = FileRead.Of("v\n12.5 ms\n1.5 kg\n14.5 ms\n");

        Assert.Equal([12.5, 14.5], read.Values);
        Assert.Equal(["1 unreadable entry, on line 3: '1.5 kg' in 'v'"], read.Skipped);
    }

    [Theory]
    [InlineData("2,5", 1.234)]
    [InlineData("2,500.5", 1234)]
    public void The_decimal_mark_comes_from_the_whole_file(string last, double first) =>
        Assert.Equal(first, FileRead.Of("id\tvalue\n" + FileRead.Lines(3000, _ => $"a\t1,234") + $"a\t{last}\n").Values[0]);

    [Fact]
    public void Another_column_can_show_the_decimal_mark() => Assert.Equal([1234, 2.5], FileRead.Of("a;b\n1.234;2,5\n").Values);

    [Theory]
    [InlineData("a\tb\n1,234\t2,345\n")]
    [InlineData("a;b\n987;5\n1.034;6\n")]
    public void A_mark_that_nothing_settles_needs_the_flag(string text)
    {
        Assert.Contains("--decimal point or --decimal comma", FileRead.Refusal(text));
        Assert.Equal(text.Contains(',') ? 1.234 : 987, FileRead.Of(text, new ReadOptions { DecimalMark = DecimalMark.Comma }).Values[0]);
    }

    [Fact]
    public void A_likely_mark_is_taken_with_a_warning()
    {
        var read = FileRead.Of("a;b\n1,234;2,345\n");

        Assert.Equal([1.234, 2.345], read.Values);
        Assert.Contains("--decimal", Assert.Single(read.Findings.Warnings));
    }

    [Fact]
    public void The_quick_parser_gives_the_bits_of_the_frameworks() => Gen.OneOf(
            Gen.Select(Gen.Double[-1e9, 1e9], Gen.OneOf("R", "F0", "F3", "F12", "E5"), (number, format) => number.ToString(format, CultureInfo.InvariantCulture)),
            Gen.Select(Gen.Long[0, long.MaxValue], Gen.Int[0, 12], Gen.Int[0, 20], (digits, shift, point) => $"{digits >> shift:D20}".Insert(point, ".").TrimStart('0')).Where(text => text != "."),
            Gen.Select(Gen.Long[1L << 52, 1L << 53], Gen.OneOf("5", "49", "51", "500"), (whole, nearTie) => $"{whole}.{nearTie}"))
        .ForAll(100_000, text => Assert.True(PlainNumber.TryParse(text, out double parsed) && parsed == double.Parse(text, CultureInfo.InvariantCulture)));
}
