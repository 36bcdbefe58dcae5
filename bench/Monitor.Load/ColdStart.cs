using System.Diagnostics;
using MathNet.Numerics.Statistics;
using Monitor.EndToEnd.Tests.Harness;

namespace Monitor.Load;

/// <summary>kcat and builds of the daemon, in turns on a backlog of 1,000 new series. Each is timed from the start of its process until it has had every record.</summary>
internal static class ColdStart
{
    private const int Series = 1000;

    private static readonly TimeSpan ScrapeEvery = TimeSpan.FromMilliseconds(100);

    /// <param name="backlog">Its shape.</param>
    /// <param name="workload">What its series do.</param>
    /// <param name="others">Programs to measure beside this build, such as an unpacked archive or an earlier release.</param>
    /// <param name="rounds">How often each runs.</param>
    public static async Task Run(Backlog backlog, Workload workload, IEnumerable<string> others, int rounds)
    {
        using var site = await Deployment.Create(backlog.Partitions);
        backlog.Write(site, workload, Series);
        site.Configure();

        // The scrapes that watch for the end are far more frequent than real ones, so they leave out the metrics of each series.
        await File.AppendAllTextAsync(site.ConfigPath, "\nmetrics: { max_series: 0 }\n");
        (string Name, Func<Task<double>> Run)[] contenders =
        [
            ("kcat", () => Kcat.RateOn(site, backlog)),
            ("this build", () => RateOf(ChildProcess.BuiltProgram, site, backlog)),
            .. others.Select(program => (program, (Func<Task<double>>)(() => RateOf(program, site, backlog)))),
        ];
        double[][] rates = Array.ConvertAll(contenders, _ => new double[rounds]);
        for (int turn = 0; turn < rounds * contenders.Length; turn++)
        {
            rates[turn % contenders.Length][turn / contenders.Length] = await contenders[turn % contenders.Length].Run();
        }

        Console.WriteLine($"{"records/s",10} {"of kcat",8} {"in each round",14}");
        foreach (var ((name, _), own) in contenders.Zip(rates))
        {
            double[] shares = [.. own.Zip(rates[0], (rate, ofKcat) => rate / ofKcat)];
            Console.WriteLine($"{own.Median(),10:N0} {shares.Median(),8:F2} {shares.Min(),6:F2} to {shares.Max():F2}  {name}");
        }
    }

    private static async Task<double> RateOf(string program, Deployment site, Backlog backlog)
    {
        File.Delete(site.StatePath);
        var clock = Stopwatch.StartNew();
        using var daemon = new Instance(program, site.ConfigPath);
        while ((await daemon.Metrics()).Sum("observations_total") < backlog.Records)
        {
            await Task.Delay(ScrapeEvery);
        }

        double rate = backlog.Records / clock.Elapsed.TotalSeconds;
        await daemon.Stop();
        return rate;
    }
}
