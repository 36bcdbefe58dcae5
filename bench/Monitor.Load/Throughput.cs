using System.Globalization;
using MathNet.Numerics.Statistics;
using Monitor.EndToEnd.Tests.Harness;

namespace Monitor.Load;

/// <summary>
/// The daemon, a bare loop and kcat, in turns on a backlog of 1,000 steady series. The daemon also takes each other workload,
/// and all of them again once their series have a long past.
/// </summary>
internal static class Throughput
{
    private const int Series = 1000;
    private const int LongPast = 20_000;

    public static Backlog Backlog { get; } = new(Partitions: 200, Records: 10_000_000);

    /// <summary>Returns the daemon's rate on steady noise with its default settings.</summary>
    public static async Task<double> Compare(Workload[] workloads, int rounds)
    {
        List<(string Name, Deployment Site)> sites = [];
        try
        {
            foreach (var (workload, past) in new[] { 0, LongPast }.SelectMany(past => workloads.Select(workload => (workload, past))))
            {
                sites.Add((past == 0 ? workload.Name : $"{workload.Name}, with a past", await WithBacklog(workload, past)));
            }

            var steady = sites.Find(entry => entry.Name == Workload.Steady.Name).Site;
            return await Compare(steady, [.. sites.Where(entry => entry.Site != steady)], rounds);
        }
        finally
        {
            sites.ForEach(entry => entry.Site.Dispose());
        }
    }

    public static async Task<double> OfDaemon()
    {
        using var site = await WithBacklog(Workload.Steady, past: 0);
        return await OfDaemon(site, "sqlite", "30s");
    }

    private static async Task<double> Compare(Deployment site, (string Name, Deployment Site)[] others, int rounds)
    {
        (string Name, Func<Task<double>> Run)[] contenders =
        [
            ("bare Confluent.Kafka loop", () => OfBareLoop(site)),
            ("kcat", () => Kcat.RateOn(site, Backlog)),
            ("daemon, no checkpoints", () => OfDaemon(site, "none", "30s")),
            ("daemon, default checkpoints", () => OfDaemon(site, "sqlite", "30s")),

            // The backlog lasts less than the default period, so this one shows what periodic checkpoints cost.
            ("daemon, a checkpoint every 3 s", () => OfDaemon(site, "sqlite", "3s")),
            .. others.Select(other => ($"daemon, {other.Name}", (Func<Task<double>>)(() => OfDaemon(other.Site, "sqlite", "30s")))),
        ];
        List<double>[] rates = [.. contenders.Select(_ => new List<double>())];
        for (int turn = 0; turn < rounds * contenders.Length; turn++)
        {
            rates[turn % contenders.Length].Add(await contenders[turn % contenders.Length].Run());
        }

        double[] medians = [.. rates.Select(measured => measured.Median())];
        Console.WriteLine($"{"",-36} {"records/s",10} {"of bare",8} {"of kcat",8}  each round");
        for (int i = 0; i < contenders.Length; i++)
        {
            Console.WriteLine($"{contenders[i].Name,-36} {medians[i],10:N0} {medians[i] / medians[0],8:F2} {medians[i] / medians[1],8:F2}  {string.Join("  ", rates[i].Select(rate => $"{rate:N0}"))}");
        }

        return medians[3];
    }

    private static async Task<Deployment> WithBacklog(Workload workload, int past)
    {
        var site = await Deployment.Create(Backlog.Partitions);
        Backlog.Write(site, workload with { ValuesOf = series => workload.ValuesOf(series).Skip(past) }, Series);
        if (past > 0)
        {
            site.Configure();
            SavedFleet.Write(site, workload, Series, Backlog.Partitions, _ => past);
            File.Move(site.StatePath, PastOf(site));
        }

        return site;
    }

    private static string PastOf(Deployment site) => site.Folder.PathOf("past.db");

    private static async Task<double> OfDaemon(Deployment site, string store, string checkpointEvery)
    {
        File.Delete(site.StatePath);
        if (File.Exists(PastOf(site)))
        {
            File.Copy(PastOf(site), site.StatePath);
        }

        site.Configure(store: store, checkpointEvery: checkpointEvery);
        var daemon = site.Start();
        var drain = await Drain.Watch(daemon, Backlog, scrapeEvery: TimeSpan.FromSeconds(1));
        await daemon.Stop();
        await Console.Error.WriteLineAsync($"store {store}, every {checkpointEvery}: {drain.CpuPerRecord:F2} µs of CPU a record");
        return drain.Rate;
    }

    private static async Task<double> OfBareLoop(Deployment site)
    {
        using var loop = new ChildProcess(Environment.ProcessPath!, [BareLoop.Command, site.Cluster.Address, site.InputTopic]);
        return await loop.WaitForExit() == 0 ? double.Parse(loop.Output[0], CultureInfo.InvariantCulture) : throw new InvalidOperationException(loop.Log);
    }
}
