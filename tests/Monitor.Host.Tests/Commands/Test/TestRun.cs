using System.Globalization;
using MathNet.Numerics.Distributions;
using Monitor.Tests;

namespace Monitor.Host.Tests.Commands.Test;

/// <summary>Calls of <c>sigmawatch test</c>, and data for them.</summary>
internal static class TestRun
{
    public static async Task<CommandRun> OnAsync(string csv, params string[] flags)
    {
        using var folder = new ScratchFolder();
        return await OnFileAsync(folder.Write("data.csv", csv), flags);
    }

    public static Task<CommandRun> OnFileAsync(string path, params string[] flags) => CommandRun.Run(["test", path, .. flags]);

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
