using MathNet.Numerics.Statistics;
using Monitor.Bench;
using Monitor.EndToEnd.Tests.Harness;
using Monitor.Tests;

namespace Monitor.Load;

/// <summary><c>replay</c> of CSV files with a time, a series and a value a row, from the process' start to its exit.</summary>
internal static class Replay
{
    /// <param name="files">The series of each file that was given.</param>
    /// <param name="rounds">How often each workload is replayed.</param>
    public static async Task Run(IReadOnlyList<Recording[]> files, int rounds)
    {
        using var folder = new ScratchFolder();
        await Compare(folder, files.Count > 0 ? files : [[.. Enumerable.Repeat(Recording.Blank(Feed.Start, 20_000), 72)]], Workload.All([.. files.SelectMany(file => file)]), rounds);
        foreach (var (series, rows) in (IEnumerable<(int, int)>)[(1, 5_000_000), (1, 50_000_000), (10_000, 50_000_000)])
        {
            IEnumerator<double>[] values = [.. Enumerable.Range(0, series).Select(one => Workload.Steady.ValuesOf(one).GetEnumerator())];
            string path = Write(folder, "long.csv", Enumerable.Range(0, rows).Select(row => ((DateTime?)Feed.Start.AddSeconds(row / series), row % series, Workload.Next(values[row % series]))));
            var (seconds, _, peak) = await CommandRun.Of("replay", path);
            Console.WriteLine($"{rows:N0} rows of {series:N0} steady series: {seconds:F1} s, {rows / seconds:N0} a second, peak {peak / 1e6:F0} MB");
        }
    }

    // Every workload is written alike, in the shape of each file, so that only the values differ.
    private static async Task Compare(ScratchFolder folder, IReadOnlyList<Recording[]> shapes, Workload[] workloads, int rounds)
    {
        string[][] paths = Array.ConvertAll(workloads, workload => shapes.Select((shape, file) =>
            Write(folder, $"{workload.Name} {file}.csv", RowsOf(workload.ShapedLike(shape, shapes.Take(file).Sum(earlier => earlier.Length))))).ToArray());
        double[][] seconds = Array.ConvertAll(workloads, _ => new double[rounds]);
        for (int turn = 0; turn < rounds * workloads.Length; turn++)
        {
            foreach (string path in paths[turn % workloads.Length])
            {
                seconds[turn % workloads.Length][turn / workloads.Length] += (await CommandRun.Of("replay", path)).Cpu;
            }
        }

        foreach (var (workload, cpu) in workloads.Zip(seconds))
        {
            Console.WriteLine($"{workload.Name}: {cpu.Median():F2} s of CPU, {cpu.Median() / seconds[^1].Median():F2} of steady noise");
        }
    }

    private static IEnumerable<(DateTime? Time, int Series, double Value)> RowsOf(Recording[] all) =>
        all.SelectMany((one, series) => one.Values.Select((value, i) => (Order: one.Times[i]?.Ticks ?? i, Row: (one.Times[i], series, value)))).OrderBy(entry => entry.Order).Select(entry => entry.Row);

    private static string Write(ScratchFolder folder, string name, IEnumerable<(DateTime? Time, int Series, double Value)> rows)
    {
        using var file = File.CreateText(folder.PathOf(name));
        foreach (var (i, (time, series, value)) in rows.Index())
        {
            file.Write(i > 0 ? "" : time is null ? "series,value\n" : "time,series,value\n");
            file.WriteLine($"{time:yyyy-MM-ddTHH:mm:ss.FFFZ,}s{series},{value}");
        }

        return folder.PathOf(name);
    }
}
