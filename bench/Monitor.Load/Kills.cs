using Monitor.EndToEnd.Tests.Harness;
using Monitor.Sinks.Events;
using Monitor.Sinks.Kafka;

namespace Monitor.Load;

/// <summary>The crash test at length, for one instance on SQLite and three on Kafka state, side by side.</summary>
internal static class Kills
{
    public static async Task Run(int kills, int seed, bool transactions)
    {
        bool[] held = await Task.WhenAll(Task.Run(() => Drill(instances: 1, kills, seed, transactions)), Task.Run(() => Drill(instances: 3, kills, seed, transactions)));
        if (held.Contains(false))
        {
            throw new InvalidOperationException("Events were lost or repeated.");
        }
    }

    private static async Task<bool> Drill(int instances, int kills, int seed, bool transactions)
    {
        string name = instances == 1 ? "one instance on SQLite" : $"{instances} instances on Kafka state";
        using var site = await Deployment.Create(KillDrill.Partitions);
        var result = await new KillDrill(site, instances, seed, transactions).Run(kills, mostFreezes: kills, done => Console.Error.WriteLine($"{name}: kill {done}"));
        foreach (string output in result.Outputs.Keys)
        {
            Console.WriteLine($"{name}, {output}: {result.Kills} kills, {result.KillsInsideCheckpoint} inside a checkpoint, {result.Freezes} freezes; "
                + $"{result.Expected.Count:N0} events ({result.Upsets} of upsets), {result.Lost(output)} lost, {result.Extra(output)} repeated");
        }

        if (result.Outputs.Keys.All(output => result.Lost(output) + result.Extra(output) == 0))
        {
            return true;
        }

        var repeats = site.Cluster.Read(site.EventsTopic).GroupBy(record => EventJson.IdOf(record.Message.Value)).Where(copies => copies.Count() > 1).Select(copies =>
            $"partition {copies.First().Message.Headers.Text("source.partition")}, written at {string.Join(" and ", copies.Select(copy => $"{copy.Message.Timestamp.UtcDateTime:HH:mm:ss.fff}"))}");
        await Console.Error.WriteLineAsync(string.Join('\n', [site.Logs, .. repeats]));
        return false;
    }
}
