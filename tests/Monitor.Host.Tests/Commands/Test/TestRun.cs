using System.Globalization;
using System.Text.Json.Nodes;
using MathNet.Numerics.Distributions;
using Monitor.Host.Commands;
using Monitor.Tests;

namespace Monitor.Host.Tests.Commands.Test;

/// <summary>One call of <c>sigmawatch test</c> on a CSV.</summary>
internal sealed record TestRun(int Status, string Output, string Error)
{
    public JsonNode Json => Assert.Single(JsonLines);

    public List<JsonNode> JsonLines => [.. Output.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => JsonNode.Parse(line)!)];

    public static async Task<TestRun> OnAsync(string csv, params string[] flags)
    {
        using var folder = new ScratchFolder();
        return await OnFileAsync(folder.Write("data.csv", csv), flags);
    }

    public static async Task<TestRun> OnFileAsync(string path, params string[] flags)
    {
        using StringWriter output = new() { NewLine = "\n" }, error = new() { NewLine = "\n" };
        int status = await CommandLine.RunAsync(["test", path, .. flags], output, error);
        return new TestRun(status, output.ToString(), error.ToString());
    }

    /// <summary>Series of daily values from 2024-01-01.</summary>
    public static string Csv(params (string Name, IEnumerable<double> Values)[] series) => "series,time,value\n" + string.Concat(series.SelectMany(one =>
        one.Values.Select((value, i) => string.Create(CultureInfo.InvariantCulture, $"{one.Name},{new DateOnly(2024, 1, 1).AddDays(i):yyyy-MM-dd},{value}\n"))));

    /// <summary>Normal stretches, each with its own standard deviation.</summary>
    public static double[] Noise(params (int Length, double Sigma)[] stretches)
    {
        var random = new Random(7);
        return [.. stretches.SelectMany(stretch => Enumerable.Range(0, stretch.Length).Select(_ => Normal.Sample(random, 0, stretch.Sigma)))];
    }
}
