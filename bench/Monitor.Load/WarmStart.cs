using System.Diagnostics;
using Monitor.EndToEnd.Tests.Harness;

namespace Monitor.Load;

/// <summary>How long a daemon takes until every series of a large fleet has had one new value: from its SQLite file, and from a backup of that.</summary>
internal static class WarmStart
{
    private const int FullHistory = 2600;
    private const int Partitions = 100;

    public static async Task Run(int series, int rounds)
    {
        using var site = await Deployment.Create(Partitions);
        string snapshot = site.Folder.PathOf("fleet.snapshot");

        // Without checkpoints each round finds the same state, and neither start pays for saving it.
        site.Configure(checkpointEvery: "1d");
        SavedFleet.Write(site, Workload.Steady, series, Partitions, _ => FullHistory);
        string saved = site.StatePath + ".saved";
        File.Move(site.StatePath, saved);
        using (var sensors = new Sensors(site, Workload.Steady, series, Partitions))
        {
            Enumerable.Range(0, series).ToList().ForEach(index => sensors.Send(index, Feed.Start.AddSeconds(1)));
        }

        List<(double Seconds, double Cpu, double Megabytes)> fromStore = [], fromSnapshot = [];
        for (int round = 0; round < rounds; round++)
        {
            fromStore.Add(await Start(site, series, saved, monitor: "", backUpTo: round == 0 ? snapshot : null));
            fromSnapshot.Add(await Start(site, series, state: null, $"snapshot: '{snapshot}'", backUpTo: null));
        }

        foreach (var (name, starts) in new[] { ("SQLite", fromStore), ("the snapshot", fromSnapshot) })
        {
            var (seconds, cpu, megabytes) = starts.Order().ElementAt(rounds / 2);
            Console.WriteLine($"{series:N0} series from {name}: {seconds:F1} s, {cpu:F1} s of CPU, peak resident memory {megabytes:N0} MB");
        }
    }

    private static async Task<(double Seconds, double Cpu, double Megabytes)> Start(Deployment site, int series, string? state, string monitor, string? backUpTo)
    {
        Array.ForEach([site.StatePath, site.StatePath + "-wal", site.StatePath + "-shm"], File.Delete);
        if (state is not null)
        {
            File.Copy(state, site.StatePath);
        }

        // A group of its own need not wait for the session of the daemon that was killed before.
        site.Configure(monitor, checkpointEvery: "1d", kafka: site.Cluster.KafkaSection().Replace(site.Cluster.Group, $"{Guid.NewGuid():N}", StringComparison.Ordinal));
        long start = Stopwatch.GetTimestamp();
        var daemon = site.Start();
        while (await daemon.Metrics() is var metrics && metrics.Sum("observations_total") + metrics.Sum("snapshot_skipped_total") < series)
        {
            await Task.Delay(250);
        }

        double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
        daemon.Process.Process.Refresh();
        double cpu = daemon.Process.Process.TotalProcessorTime.TotalSeconds;
        double megabytes = daemon.Process.Process.PeakWorkingSet64 / 1e6;
        if (backUpTo is not null)
        {
            await BackUp(daemon, backUpTo);
        }

        daemon.Process.Kill();
        return (seconds, cpu, megabytes);
    }

    private static async Task BackUp(Instance daemon, string path)
    {
        await daemon.WaitUntilReady();
        long start = Stopwatch.GetTimestamp();
        using var backup = ChildProcess.Sigmawatch("backup", "--url", (await daemon.Address()).AbsoluteUri, "--monitor", "plant", "--output", path);
        if (await backup.WaitForExit() != 0)
        {
            throw new InvalidOperationException(backup.Log);
        }

        Console.WriteLine($"The backup has {new FileInfo(path).Length / 1e6:N0} MB and took {Stopwatch.GetElapsedTime(start).TotalSeconds:F1} s.");
    }
}
