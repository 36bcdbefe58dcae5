using System.Text.Json.Nodes;
using Monitor.EndToEnd.Tests.Harness;
using Monitor.Host.Journal;

namespace Monitor.Load;

/// <summary>What the pages cost while every series of a large fleet has an open incident.</summary>
internal static class Overview
{
    private const int Partitions = 100;
    private const int Requests = 10;
    private const int CalmValues = 300;
    private const int RoughValues = 12;

    public static async Task Run(int series)
    {
        foreach (string groups in (string[])["", "groups: [{ name: all, series: '*' }]"])
        {
            using var site = await Deployment.Create(Partitions);

            // The events topic of the embedded broker is too small for them.
            site.Configure(groups, checkpointEvery: "1h");
            File.WriteAllLines(site.ConfigPath, File.ReadAllLines(site.ConfigPath).Select(line => line.StartsWith("sinks", StringComparison.Ordinal) ? "sinks: {}" : line).ToList());
            SavedFleet.Write(site, Workload.Steady, series, Partitions, _ => CalmValues);
            for (int step = 0; step < RoughValues; step++)
            {
                double value = Workload.SteadyLevel + ((step % 2 == 0 ? 1 : -1) * (20 + step));
                site.Cluster.Produce(site.InputTopic, Enumerable.Range(0, series).Select(index => new Reading(Sensors.NameOf(index), Feed.Start.AddSeconds(step), value).In(index % Partitions)));
            }

            var daemon = site.Start();
            var metrics = await daemon.WaitForReadings(series * RoughValues);
            await Wait.Until("the record", async () => await Total(daemon, "events") >= Math.Min(metrics.Sum("events_total"), EventRecord.MostEntries), () => daemon.Log);
            Console.WriteLine($"{await Total(daemon, "incidents"):N0} open incidents{(groups == "" ? "" : ", with one upset")}");
            foreach (string path in (string[])["/", "/history", $"/series?monitor=plant&series={Sensors.NameOf(0)}"])
            {
                Console.WriteLine($"  {path.Split('?')[0]}: {await ProcessorTime(daemon, path):F2} s of processor time");
            }
        }
    }

    private static async Task<int> Total(Instance daemon, string list) => (int)JsonNode.Parse(await daemon.Get($"/api/v1/{list}?limit=1"))!["total"]!;

    // The mean of the whole process, so it includes the collection of garbage and the daemon's idle work.
    private static async Task<double> ProcessorTime(Instance daemon, string path)
    {
        var process = daemon.Process.Process;
        await daemon.Get(path);
        process.Refresh();
        var before = process.TotalProcessorTime;
        for (int request = 0; request < Requests; request++)
        {
            await daemon.Get(path);
        }

        process.Refresh();
        return (process.TotalProcessorTime - before).TotalSeconds / Requests;
    }
}
