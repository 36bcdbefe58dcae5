using System.Text.Json.Nodes;
using MathNet.Numerics.Distributions;
using Monitor.Host.Tests.Files;
using Monitor.Tests;
using static Monitor.Host.Tests.CommandRun;

namespace Monitor.Host.Tests.Commands;

/// <summary><c>inspect</c> and <c>test</c> see the values that the daemon would analyse.</summary>
public sealed class PreparedValuesTests : IDisposable
{
    private static readonly DateTime Start = new(2024, 3, 1, 0, 0, 0, DateTimeKind.Utc);
    private static readonly double[] Noise = [.. Normal.Samples(new Random(1), 0, 1).Take(1000)];

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task A_counter_that_starts_again_is_read_as_its_rate()
    {
        var found = await Inspect(Export(i => 30 * (i % 400)), "--transform", "rate");

        Assert.Equal((3, 3), ((double)found["min"]!, (double)found["max"]!));
    }

    [Fact]
    public async Task A_heading_is_read_on_its_circle()
    {
        string file = Export(i => (360 + Noise[i]) % 360);

        Assert.InRange((double)(await Inspect(file, "--wrap", "360"))["variance"]!, 0.8, 1.2);
    }

    [Fact]
    public async Task Test_measures_a_change_on_the_circle()
    {
        string file = Export(i => (360 + (Noise[i] * (i < 500 ? 1 : 3))) % 360);

        var segments = JsonNode.Parse((await Run("test", file, "--wrap", "360", "--format", "jsonl")).Output)!["segments"]!.AsArray();

        Assert.Equal([1, 3], segments.Select(segment => Math.Round((double)segment!["standard_deviation"]!)));
    }

    [Fact]
    public async Task An_override_gives_its_series_a_transform()
    {
        string config = folder.Write("c.yaml", "monitors: [{ name: plant, topic: t, overrides: [{ series: meter, transform: diff }] }]");

        Assert.Equal(30, (double)(await Inspect(Export(i => 30 * i), "--config", config))["max"]!);
    }

    [Fact]
    public async Task A_row_that_comes_twice_is_no_step_of_zero()
    {
        string file = folder.Write("a.csv", "time,meter\n" + FileRead.Lines(20, i => $"{Start.AddSeconds(i == 10 ? 9 : i):O},{(i == 10 ? 9 : i)}"));

        var found = await Inspect(file, "--transform", "diff");

        Assert.Equal((1, 1), ((double)found["min"]!, (int)found["skipped"]!));
    }

    private static async Task<JsonNode> Inspect(string file, params string[] flags) => JsonNode.Parse((await Run(["inspect", file, "--format", "jsonl", .. flags])).Output)!;

    private string Export(Func<int, double> value) => folder.Write("a.csv", "time,meter\n" + FileRead.Lines(Noise.Length, i => $"{Start.AddSeconds(10 * i):O},{value(i)}"));
}
