using Monitor.EndToEnd.Tests.Harness;

namespace Monitor.Load;

/// <summary>A daemon that starts from the saved state of a large fleet with full histories, and works off a backlog.</summary>
internal static class Fleet
{
    private const int FullHistory = 2600;

    private static readonly Backlog Backlog = new(Partitions: 100, Records: 5_000_000);

    public static async Task Run()
    {
        foreach (int series in (int[])[10_000, 100_000])
        {
            using var site = await Deployment.Create(Backlog.Partitions);
            site.Configure();

            // Series of a real fleet do their periodic work at different moments.
            long bytes = SavedFleet.Write(site, Workload.Steady with { ValuesOf = index => Workload.Steady.ValuesOf(series + index) }, series, Backlog.Partitions, index => FullHistory + (index * 37 % 512));
            Backlog.Write(site, Workload.Steady, series);

            var daemon = site.Start();

            // Each partition is read as soon as it has been restored, so the backlog can be gone when the last one is.
            var drain = await Drain.Watch(daemon, Backlog, scrapeEvery: TimeSpan.FromSeconds(1));
            string restored = await daemon.Process.WaitForLog("series restored");
            var metrics = await daemon.WaitFor("a checkpoint of each partition", metrics => metrics.Values("checkpoint_size_bytes").Count == Backlog.Partitions && metrics.Sum("checkpoint_age_seconds") == 0);
            daemon.Process.Process.Refresh();
            Console.WriteLine($"{series:N0} series: {restored[(restored.LastIndexOf(';') + 2)..]}");
            Console.WriteLine($"  {drain.Rate:N0} records a second, {drain.CpuPerRecord:F2} µs of CPU each");
            Console.WriteLine($"  peak resident memory {daemon.Process.Process.PeakWorkingSet64 / 1e6:N0} MB");
            Console.WriteLine($"  the slowest of {drain.Scrapes.Count} scrapes under that load {drain.Scrapes.Max().TotalSeconds:F2} s");
            Console.WriteLine($"  checkpoints {bytes / 1e3 / series:F1} KB a series, {metrics.Sum("checkpoint_size_bytes") / 1e6:F0} MB and {metrics.Sum("checkpoint_duration_seconds"):F2} s for all");
            await ReportSlowFeed(site, daemon, series, metrics.Sum("observations_total"));
        }
    }

    // One series in twenty of each partition has one more value.
    private static async Task ReportSlowFeed(Deployment site, Instance daemon, int series, double analysed)
    {
        using (var sensors = new Sensors(site, Workload.Steady, series / 20, Backlog.Partitions))
        {
            Enumerable.Range(0, series / 20).ToList().ForEach(index => sensors.Send(index, Feed.Start.AddSeconds(Backlog.Records / series)));
        }

        var metrics = await daemon.WaitFor("the next checkpoints", metrics => metrics.Sum("observations_total") > analysed && metrics.Sum("checkpoint_age_seconds") == 0);
        Console.WriteLine($"  after a value for a twentieth of them: {metrics.Sum("checkpoint_size_bytes") / 1e6:F1} MB, {metrics.Sum("checkpoint_duration_seconds"):F2} s for all");
    }
}
