using System.Text.Json.Nodes;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using Monitor.Host.Commands.Inspect;
using Monitor.Host.Daemon;
using Monitor.Host.Monitors;
using Monitor.Host.Tests.Files;
using Monitor.Sinks.Events;
using Monitor.Tests;
using static Monitor.Host.Tests.CommandRun;

namespace Monitor.Host.Tests.Commands;

/// <summary><c>replay</c> and <c>inspect</c>, as a user calls them.</summary>
public sealed class FileCommandTests : IDisposable
{
    private static readonly DateTime Start = new(2024, 3, 1, 0, 0, 0, DateTimeKind.Utc);

    private static readonly double[] Tripling = [.. Normal.Samples(new Random(1), 0, 1).Take(1500).Select((value, i) => i < 1000 ? value : 3 * value)];

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task Replay_gives_the_events_of_the_daemons_table_from_a_table_or_from_messages()
    {
        string config = folder.Write("c.yaml", "kafka: { bootstrap_servers: localhost }\nmonitors: [{ name: plant, topic: t, fields: { series: s, value: v, time: t }, false_alarm_every: 100000 }]");
        var table = new SeriesTable(MonitorOptions.Read(DaemonOptions.LoadMonitor(config, null)));
        List<AlertEvent> events = [];
        Array.ForEach([.. Tripling.Index()], entry => table.Observe("kiln"u8, entry.Item, Start.AddMinutes(entry.Index), events));
        string expected = string.Concat(events.Select(alert => EventJson.ToLine(alert) + "\n"));
        string csv = folder.Write("a.csv", "Datum;kiln\n" + FileRead.Lines(1500, i => $"{Start.AddMinutes(1499 - i):dd.MM.yyyy HH:mm};{Tripling[1499 - i]}"));
        string messages = folder.Write("a.jsonl", FileRead.Lines(1500, i => $$"""{"s":"kiln","v":{{Tripling[i]}},"t":"{{Start.AddMinutes(i):O}}"}"""));

        Assert.Contains("firing", expected);
        Assert.Equal(expected, (await Run("replay", csv, "--monitor", "plant", "--false-alarm-every", "100000", "--format", "jsonl")).Output);
        Assert.Equal(expected, (await Run("replay", csv, "--config", config, "--format", "jsonl")).Output);
        Assert.Equal(expected, (await Run("replay", messages, "--config", config, "--format", "jsonl")).Output);
    }

    [Fact]
    public async Task Replay_reports_on_stderr_and_draws_a_page()
    {
        string file = folder.Write("a.txt", "n/a\n" + FileRead.Lines(1500, i => $"{Tripling[i]}"));

        var (status, output, error) = await Run("replay", file, "--report", folder.PathOf("r.html"));

        Assert.Equal(0, status);
        Assert.Contains("variance rose", output);
        Assert.Equal($"{file}: skipped 1 missing value, on line 1: 'n/a' in column 1\n{file}: 1 incident in 1,500 values of 'column 1'.\n", error);
        Assert.Contains("1 incident in 1 series", await File.ReadAllTextAsync(folder.PathOf("r.html"), TestContext.Current.CancellationToken));
    }

    [Fact]
    public async Task Prices_without_a_transform_get_a_hint()
    {
        string prices = folder.Write("p.csv", "x\n" + FileRead.Lines(500, i => $"{100 + Tripling.Take(i).Sum()}"));
        string noise = folder.Write("n.csv", "x\n" + FileRead.Lines(500, i => $"{100 + Tripling[i]}"));

        Assert.Contains("--transform log-return", (await Run("replay", prices)).Error);
        Assert.Contains("--transform log-return --profile returns", (await Run("inspect", prices)).Output);
        Assert.DoesNotContain("--transform", (await Run("replay", prices, "--transform", "none")).Error);
        Assert.DoesNotContain("--transform", (await Run("replay", noise)).Error);
    }

    [Fact]
    public async Task Rows_out_of_order_are_named_and_can_be_sorted()
    {
        string file = folder.Write("a.csv", "date,v\n" + FileRead.Lines(20, i => $"{Start.AddDays((i + 10) % 20):yyyy-MM-dd},{(i + 10) % 20}"));

        Assert.Contains("time runs backwards 1 time, first on line 12", (await Run("replay", file)).Error);
        Assert.Equal(19, (double)JsonNode.Parse((await Run("inspect", file, "--sort", "--format", "jsonl")).Output)!["last"]!);
    }

    [Fact]
    public async Task Inspect_describes_the_analysed_values()
    {
        string file = folder.Write("a.csv", "date,v\n2024-01-13,1\n2024-01-14,2\n2024-01-15,-9999\n2024-01-16,4\n2024-01-17,10\n");

        var line = JsonNode.Parse((await Run("inspect", file, "--transform", "diff", "--missing-values", "-9999", "--format", "jsonl")).Output)!;

        Assert.Equal(("v", 3, 1), ((string)line["series"]!, (int)line["count"]!, (int)line["skipped"]!));
        Assert.Equal(("2024-01-14T00:00:00Z", 1, "2024-01-17T00:00:00Z", 6), ((string)line["first_time"]!, (int)line["first"]!, (string)line["last_time"]!, (int)line["last"]!));
        Assert.Equal([3, 7, 0.595, 1.5], new[] { "mean", "variance", "skewness", "kurtosis" }.Select(key => Math.Round((double)line[key]!, 3)));
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(1e-120, 0)]
    [InlineData(1e120, 0)]
    [InlineData(0.01, 1e8)]
    public void Running_moments_hold_in_any_unit(double unit, double offset)
    {
        var moments = new RunningMoments();
        Array.ForEach(Tripling, value => moments.Add((value * unit) + offset));

        Assert.Equal(Tripling.Variance(), moments.Variance / unit / unit, 1e-5);
        Assert.Equal(Tripling.PopulationSkewness(), moments.Skewness, 1e-5);
        Assert.Equal(Tripling.PopulationKurtosis() + 3, moments.Kurtosis, 1e-5);
    }

    [Fact]
    public async Task Inspect_says_why_a_mapping_finds_nothing()
    {
        var (status, _, error) = await Run("inspect", Repository.PathOf("config/messages/kepware.txt"), "--config", Repository.PathOf("config/messages/binance.yaml"));

        Assert.Equal(2, status);
        Assert.Contains("on line 1: no field 'data.p'", error);
    }

    [Theory]
    [InlineData("v\n-1\n-2\n", "--transform=log-return", "2 values that are not positive")]
    [InlineData("v\n1\n2\n", "--interval=1s", "an interval needs one")]
    [InlineData("v\n1\n2\n", "--include=w*", "leave none of its series")]
    [InlineData("v\n1\n2\n", "--encoding=klingon", "--encoding: 'klingon' is not a known encoding")]
    [InlineData("v\n1\n2\n", "--report=/no/such/folder/r.html", "r.html cannot be written")]
    public async Task Bad_input_exits_with_2_and_its_cause(string text, string flag, string cause)
    {
        var (status, _, error) = await Run("replay", folder.Write("a.csv", text), flag);

        Assert.Equal(2, status);
        Assert.Contains(cause, error);
    }
}
