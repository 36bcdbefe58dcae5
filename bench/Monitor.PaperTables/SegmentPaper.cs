using MathNet.Numerics.Statistics;
using Monitor.Detectors.Retrospective;

namespace Monitor.PaperTables;

/// <summary>Zuokas, Table 1: critical values of the changed-segment test.</summary>
internal static class SegmentPaper
{
    public const string Key = "segment";

    private static readonly double[] Levels = [0.10, 0.05, 0.01];

    // One row for each sixteenth of the exponent.
    private static readonly double[][] Published =
    [
        [1.606, 1.726, 1.962],
        [1.712, 1.838, 2.080],
        [1.834, 1.969, 2.217],
        [1.984, 2.123, 2.380],
        [2.172, 2.309, 2.591],
        [2.423, 2.563, 2.844],
        [2.793, 2.937, 3.227],
        [3.440, 3.577, 3.878],
    ];

    public static void Reproduce(int draws, int seed, TextWriter output)
    {
        output.WriteLine("### Zuokas, Table 1: critical values\n\n| exponent | 10% | 5% | 1% |\n| --- | ---: | ---: | ---: |");
        var resampler = new Resampler(new ChangedSegmentTest { Permutations = draws, Seed = seed }.Resampling, default, DecisionOnly: false);
        foreach (var (sixteenths, published) in Published.Index())
        {
            var limit = ChangedSegmentTest.Limit.Draws(sixteenths / 16.0, resampler);
            var cells = Levels.Zip(published, (level, value) => $"{limit.Quantile(1 - level):F3} ({value:F3})");
            output.WriteLine($"| {sixteenths}/16 | {string.Join(" | ", cells)} |");
        }

        output.WriteLine();
    }
}
