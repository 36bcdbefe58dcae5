using System.Diagnostics;
using MathNet.Numerics.Statistics;
using Monitor.Detectors.Retrospective;

namespace Monitor.PaperTables;

/// <summary>The median time of whole tests at their defaults (2,000 permutations), for normal values without a change.</summary>
internal static class Timings
{
    private static readonly (string Name, ChangeTest Test)[] Methods =
    [
        ("fourier", new BlockwiseTest()),
        ("kurtosis", new BlockwiseTest { Moment = Moment.Kurtosis }),
        ("mad", new BlockwiseTest { Moment = Moment.Mad }),
        ("gini", new BlockwiseTest { Statistic = BlockStatistic.Gini }),
        ("cusum", new CusumTest()),
        ("mosum", new MosumTest()),
        ("mood", new MoodTest()),
        ("segment", new ChangedSegmentTest()),
        ("ratio", new MovingVarianceRatio()),
        ("bai-perron", new BaiPerron()),
    ];

    // Long enough for the runtime to optimise the code.
    private static readonly TimeSpan Span = TimeSpan.FromSeconds(1);

    public static string[] Names => [.. Methods.Select(method => method.Name)];

    public static void Measure(string? only, int seed, TextWriter output)
    {
        var random = new Random(seed);
        double[] series = [.. Enumerable.Range(0, 100_000).Select(_ => Noise.Gaussian.Draw(random))];
        output.WriteLine("| method | 6,000 values, one thread | all threads | 100,000 values, one thread | all threads |\n| --- | ---: | ---: | ---: | ---: |");
        foreach (var (name, test) in Methods.Where(method => (only ?? method.Name) == method.Name))
        {
            var alone = test is SignificanceTest significance ? significance with { Threads = 1 } : test;
            var cells = new[] { series[..6000], series }.SelectMany(values => new[] { Milliseconds(alone, values), Milliseconds(test, values) });
            output.WriteLine($"| {name} | {string.Join(" | ", cells.Select(cell => $"{cell:N1} ms"))} |");
        }
    }

    private static double Milliseconds(ChangeTest test, double[] series)
    {
        var times = new List<double>();
        for (var clock = Stopwatch.StartNew(); times.Count == 0 || clock.Elapsed < Span;)
        {
            var start = clock.Elapsed;
            test.Run(series);
            times.Add((clock.Elapsed - start).TotalMilliseconds);
        }

        return times.Median();
    }
}
