using System.Diagnostics;
using Monitor.EndToEnd.Tests.Harness;
using Monitor.Tests;

namespace Monitor.Load;

/// <summary><c>replay</c> of a CSV file with a time and a value a row, from the process' start to its exit.</summary>
internal static class Replay
{
    public static async Task Run()
    {
        using var folder = new ScratchFolder();
        string path = folder.PathOf("readings.csv");
        foreach (int rows in (int[])[5_000_000, 50_000_000])
        {
            var random = new Random(1);
            await File.WriteAllLinesAsync(path, Enumerable.Range(0, rows).Select(row => $"{Feed.Start.AddSeconds(row):s}Z,{Sensors.Sample(random)}").Prepend("time,value"));

            var clock = Stopwatch.StartNew();
            using var replay = ChildProcess.Sigmawatch("replay", path);
            long peak = 0;
            while (!replay.Process.WaitForExit(TimeSpan.FromMilliseconds(20)))
            {
                peak = Math.Max(peak, PeakMemory(replay.Process));
            }

            double seconds = clock.Elapsed.TotalSeconds;
            Console.WriteLine(await replay.WaitForExit() == 0 ? $"replay of {rows:N0} rows: {seconds:F1} s, {rows / seconds:N0} a second, peak {peak / 1e6:F0} MB" : replay.Log);
        }
    }

    private static long PeakMemory(Process process)
    {
        try
        {
            process.Refresh();
            return process.PeakWorkingSet64;
        }
        catch (InvalidOperationException)
        {
            // It has just exited.
            return 0;
        }
    }
}
