using MathNet.Numerics.Distributions;
using Monitor.Host.Monitors;
using Monitor.Host.Tests.Files;
using Monitor.Tests;

namespace Monitor.Host.Tests.Monitors;

public class AdviceTests
{
    private const string ForPrices = "--transform log-return --profile returns";

    private static readonly double[] Noise = [.. Normal.Samples(new Random(3), 0, 1).Take(1500)];
    private static readonly double[] Walk = [.. Noise.Select((_, i) => Noise[..i].Sum())];

    private static readonly Dictionary<string, (Func<int, double> Value, string? Flags)> Kinds = new()
    {
        ["gauge"] = (i => 50 + Noise[i], null),
        ["price"] = (i => 100 * Math.Exp(0.01 * Walk[i]), ForPrices),
        ["spread"] = (i => Walk[i], "--transform diff --profile process"),
        ["counter"] = (i => Math.Round((90 * i) + (8 * Walk[i])) + 1000, "--transform rate"),
        ["overflowing counter"] = (i => Math.Round((900 * i) + (80 * Walk[i])) % 65536, "--transform rate"),
        ["heading"] = (i => (360 + (6 * Noise[i])) % 360, "--wrap 360"),
        ["phase"] = (i => ((360 + (6 * Noise[i])) % 360) - 180, "--wrap 360"),
        ["frost in 32 bits"] = (i => unchecked((uint)(int)Math.Round(60 - (i / 20.0) + Noise[i])), "--wrap 4294967296"),
        ["current in 16 bits"] = (i => unchecked((ushort)(int)Math.Round(200 * Noise[i])), "--wrap 65536"),
        ["motor that stops"] = (i => i % 100 < 30 ? 0 : 356 + Noise[i], null),
        ["anything from 0 to 360"] = (i => 360 * Normal.CDF(0, 1, Noise[i]), null),
        ["acidity"] = (i => Math.Round(7.5 + (0.006 * Walk[i]), 2), null),
        ["sleeping inverter"] = (i => i % 500 > 400 ? 65535 : 230 + Walk[i], "--missing-values 65535"),
        ["gas with wide range"] = (i => i % 9 == 0 ? -200 : Math.Round(Math.Exp(5 + (0.7 * Noise[i]))), "--missing-values=-200"),
        ["thermometer with two codes"] = (i => i % 70 == 0 ? 85 : i % 90 == 0 ? -127 : 20 + Noise[i], "--missing-values=-127,85"),
        ["valve at its stop"] = (i => Math.Min(100, 97 + (3 * Noise[i])), null),
        ["gauge with one spike"] = (i => i == 700 ? 4321 : 50 + Noise[i], null),
    };

    public static TheoryData<string> Names => [.. Kinds.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Each_kind_of_series_gets_the_setting_that_fits(string kind) => Assert.Equal(Kinds[kind].Flags, Advice.For(ValuesOf(kind))?.Flags);

    [Fact]
    public void Codes_at_the_top_of_a_register_are_no_negative_numbers() =>
        Assert.Null(Advice.For([.. Noise.Select((noise, i) => i % 70 == 0 ? 65535 : i % 90 == 0 ? 65534 : Math.Round(500 + (5 * noise)))])?.Wrap);

    [Fact]
    public async Task A_frost_in_an_unsigned_register_pages_only_without_the_advised_wrap()
    {
        using var folder = new ScratchFolder();
        string file = folder.Write("a.csv", "value\n" + FileRead.Lines(Noise.Length, i => $"{Kinds["frost in 32 bits"].Value(i)}"));

        Assert.Contains("FIRING", (await CommandRun.Run("replay", file)).Output, StringComparison.Ordinal);
        Assert.DoesNotContain("FIRING", (await CommandRun.Run("replay", file, "--wrap", "4294967296")).Output, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("tank2_pH", null)]
    [InlineData("ALPHA", ForPrices)]
    public void A_name_can_say_that_a_wandering_series_is_no_price(string name, string? flags) => Assert.Equal(flags, Advice.For(ValuesOf("price"), name)?.Flags);

    [Fact]
    public async Task Inspect_and_replay_name_the_series_that_each_piece_of_advice_is_for()
    {
        using var folder = new ScratchFolder();
        string file = folder.Write("a.csv", "a,b,c,d\n" + FileRead.Lines(Noise.Length, i => $"{Kinds["gauge"].Value(i)},{Kinds["counter"].Value(i)},{Kinds["sleeping inverter"].Value(i)},{Kinds["price"].Value(i)}"));

        string suggested = (await CommandRun.Run("inspect", file)).Output, hinted = (await CommandRun.Run("replay", file)).Error;
        string left = (await CommandRun.Run("replay", file, "--transform", "diff")).Error;

        Assert.Matches("for 'b': --transform rate.*\n.*for 'c': .*--missing-values 65535", suggested);
        Assert.Matches("in 'b', .*--transform rate.*\n.*in 'c', .*--missing-values 65535", hinted);
        Assert.EndsWith("--missing-values 65535", (string?)(await CommandRun.Run("inspect", file, "--format", "jsonl")).JsonLines[2]["suggested_flags"]);
        Assert.DoesNotContain("log-return", hinted);
        Assert.Equal((false, true), (left.Contains("--transform"), left.Contains("--missing-values 65535")));
    }

    private static double[] ValuesOf(string kind) => [.. Enumerable.Range(0, Noise.Length).Select(Kinds[kind].Value)];
}
