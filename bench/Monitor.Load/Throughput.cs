using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using MathNet.Numerics.Statistics;
using Monitor.EndToEnd.Tests.Harness;

namespace Monitor.Load;

/// <summary>The daemon, a bare loop and kcat, in turns on one backlog of 1,000 series.</summary>
internal static class Throughput
{
    private const int Series = 1000;

    public static Backlog Backlog { get; } = new(Partitions: 200);

    /// <summary>Returns the daemon's rate with its default settings.</summary>
    public static async Task<double> Compare(int rounds)
    {
        using var site = await WithBacklog();
        (string Name, Func<Task<double>> Run)[] contenders =
        [
            ("bare Confluent.Kafka loop", () => OfBareLoop(site)),
            ("kcat", () => OfKcat(site)),
            ("daemon, no checkpoints", () => OfDaemon(site, "none", "30s")),
            ("daemon, default checkpoints", () => OfDaemon(site, "sqlite", "30s")),

            // The backlog lasts less than the default period, so this one shows what periodic checkpoints cost.
            ("daemon, a checkpoint every 3 s", () => OfDaemon(site, "sqlite", "3s")),
        ];
        List<double>[] rates = [.. contenders.Select(_ => new List<double>())];
        for (int turn = 0; turn < rounds * contenders.Length; turn++)
        {
            rates[turn % contenders.Length].Add(await contenders[turn % contenders.Length].Run());
        }

        double[] medians = [.. rates.Select(measured => measured.Median())];
        Console.WriteLine($"{"",-32} {"records/s",10} {"of bare",8} {"of kcat",8}  each round");
        for (int i = 0; i < contenders.Length; i++)
        {
            Console.WriteLine($"{contenders[i].Name,-32} {medians[i],10:N0} {medians[i] / medians[0],8:F2} {medians[i] / medians[1],8:F2}  {string.Join("  ", rates[i].Select(rate => $"{rate:N0}"))}");
        }

        return medians[3];
    }

    public static async Task<double> OfDaemon()
    {
        using var site = await WithBacklog();
        return await OfDaemon(site, "sqlite", "30s");
    }

    private static async Task<Deployment> WithBacklog()
    {
        var site = await Deployment.Create(Backlog.Partitions);
        Backlog.Write(site, Series);
        return site;
    }

    private static async Task<double> OfDaemon(Deployment site, string store, string checkpointEvery)
    {
        File.Delete(site.StatePath);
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

    // With its default queue, kcat idles for a second whenever that is full.
    private static async Task<double> OfKcat(Deployment site)
    {
        string[] arguments =
        [
            "-C", "-q", "-b", site.Cluster.Address, "-t", site.InputTopic, "-c", $"{Backlog.Records}",
            "-X", "queued.min.messages=10000000", "-X", "queued.max.messages.kbytes=2000000",
        ];
        try
        {
            long start = Stopwatch.GetTimestamp();
            using var kcat = Process.Start("/bin/sh", ["-c", "exec kcat \"$@\" >/dev/null", "kcat", .. arguments]);
            await kcat.WaitForExitAsync();
            return kcat.ExitCode == 0 ? Backlog.Records / Stopwatch.GetElapsedTime(start).TotalSeconds : double.NaN;
        }
        catch (Win32Exception)
        {
            return double.NaN;
        }
    }
}
