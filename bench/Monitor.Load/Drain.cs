using System.Diagnostics;
using Monitor.EndToEnd.Tests.Harness;

namespace Monitor.Load;

/// <summary>How a daemon has worked off the backlog, while its metrics were scraped all along.</summary>
/// <param name="Rate">Records a second, between the first scrape after the warm-up and the last before the end.</param>
/// <param name="CpuPerRecord">The whole process' CPU time in that span, in microseconds.</param>
/// <param name="Scrapes">How long each scrape in that span took.</param>
internal sealed record Drain(double Rate, double CpuPerRecord, IReadOnlyList<TimeSpan> Scrapes)
{
    public static async Task<Drain> Watch(Instance daemon, Backlog backlog, TimeSpan scrapeEvery)
    {
        List<(TimeSpan At, double Records, double Cpu, TimeSpan Took)> scrapes = [];
        var clock = Stopwatch.StartNew();
        using var timer = new PeriodicTimer(scrapeEvery);
        for (double records = 0; records < backlog.Records; await timer.WaitForNextTickAsync())
        {
            var start = clock.Elapsed;
            var metrics = await daemon.Metrics();
            var at = clock.Elapsed;
            records = metrics.Sum("observations_total");
            if (records >= backlog.WarmUpRecords && records < backlog.Records)
            {
                daemon.Process.Process.Refresh();
                scrapes.Add((at, records, daemon.Process.Process.TotalProcessorTime.TotalSeconds, at - start));
            }
        }

        var (first, last) = (scrapes[0], scrapes[^1]);
        return new Drain(
            (last.Records - first.Records) / (last.At - first.At).TotalSeconds,
            1e6 * (last.Cpu - first.Cpu) / (last.Records - first.Records),
            [.. scrapes.Select(scrape => scrape.Took)]);
    }
}
