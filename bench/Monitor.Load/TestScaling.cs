using MathNet.Numerics.Statistics;
using Monitor.Tests;

namespace Monitor.Load;

/// <summary>How much longer <c>test</c> takes for ten times the rows of steady noise, from the process' start to its exit.</summary>
internal static class TestScaling
{
    private static readonly int[] Rows = [500_000, 5_000_000];

    public static async Task Run(int rounds)
    {
        using var folder = new ScratchFolder();
        string[] paths = Array.ConvertAll(Rows, rows => folder.PathOf($"{rows}.csv"));
        foreach (var (path, rows) in paths.Zip(Rows))
        {
            await File.WriteAllLinesAsync(path, Workload.Steady.ValuesOf(0).Take(rows).Select(value => $"{value}"));
        }

        Console.WriteLine($"{"",-8} {Rows[0],10:N0} {Rows[1],10:N0} {"times",6} {"peak MB",8}");
        foreach (string method in (string[])["fourier", "cusum", "mood", "segment"])
        {
            List<CommandRun>[] runs = [[], []];
            for (int turn = 0; turn < rounds * paths.Length; turn++)
            {
                // At this level the noise is not taken for a change, whose parts would be tested too.
                runs[turn % paths.Length].Add(await CommandRun.Of("test", paths[turn % paths.Length], "--method", method, "--alpha", "0.001"));
            }

            double[] seconds = Array.ConvertAll(runs, some => some.Select(run => run.Seconds).Median());
            Console.WriteLine($"{method,-8} {seconds[0],8:F1} s {seconds[1],8:F1} s {seconds[1] / seconds[0],6:F1} {runs[1].Max(run => run.PeakBytes) / 1e6,8:N0}");
        }
    }
}
