using System.Globalization;
using System.Text.RegularExpressions;
using Monitor.Detectors.Retrospective;
using Monitor.Detectors.Streaming;
using Monitor.Tests;

namespace Monitor.Detectors.Tests;

/// <summary>The examples in the package's readme are the methods below, and print what it says.</summary>
public partial class ReadmeTests
{
    // Stands in for System.Console, which the tests share.
    private StringWriter Console { get; } = new() { NewLine = "\n" };

    [Fact]
    public void The_examples_are_these_and_print_what_the_readme_says()
    {
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        var source = Squeezed(File.ReadAllText(Repository.PathOf("tests/Monitor.Detectors.Tests/ReadmeTests.cs")));
        var examples = Example().Matches(File.ReadAllText(Repository.PathOf("src/Monitor.Detectors/README.md")).ReplaceLineEndings("\n"));

        TestAFinishedSeries();
        WatchALiveSeries();

        Assert.Equal(string.Concat(examples.Select(example => example.Groups["output"].Value)), Console.ToString());
        Assert.All(examples, example => Assert.Contains(Squeezed(example.Groups["code"].Value), source));
    }

    private static string Squeezed(string code) => string.Concat(code.Where(c => !char.IsWhiteSpace(c)));

    [GeneratedRegex(@"```csharp\nusing .*?;(?<code>.*?)```\s*```text\n(?<output>.*?)```", RegexOptions.Singleline)]
    private static partial Regex Example();

    private void TestAFinishedSeries()
    {
        // 600 values whose spread triples at index 400.
        var random = new Random(1);
        double[] values = [.. Enumerable.Range(0, 600).Select(i => (i < 400 ? 1 : 3) * (random.NextDouble() - 0.5))];

        var result = new BlockwiseTest().Run(values);
        Console.WriteLine($"p = {result.PValue:F4}, changes at {string.Join(", ", result.ChangePoints)}");
        foreach (var segment in result.Segments)
        {
            Console.WriteLine($"{segment.Length} values with standard deviation {segment.StandardDeviation:F2}");
        }
    }

    private void WatchALiveSeries()
    {
        var detector = new SeriesDetector(new DetectionSettings { FalseAlarmEvery = Extent.OfCount(1_000_000) });
        var events = new List<ChangeEvent>();
        var random = new Random(1);
        for (var i = 0; i < 2200; i++)
        {
            detector.Update((i < 2000 ? 1 : 3) * (random.NextDouble() - 0.5), time: null, events);
        }

        var first = events[0];
        Console.WriteLine($"{first.Status}: {first.Kind} {first.Direction}, seen within 50 values: {first.DetectedIndex < 2050}");
    }
}
