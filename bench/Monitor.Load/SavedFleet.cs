using System.Text;
using Monitor.EndToEnd.Tests.Harness;
using Monitor.Host.Daemon;
using Monitor.Host.Partitions;
using Monitor.Host.State;
using Monitor.Sinks.Events;

namespace Monitor.Load;

/// <summary>Writes a deployment's state file directly, because sending long histories through Kafka would take many minutes.</summary>
internal static class SavedFleet
{
    /// <summary>Returns the file's content in bytes.</summary>
    /// <param name="site">A deployment that is configured.</param>
    /// <param name="workload">Gives the histories.</param>
    /// <param name="series">How many there are.</param>
    /// <param name="partitions">Those of the input topic.</param>
    /// <param name="lengthOf">The values of each series by its number, a second apart and up to <see cref="Feed.Start"/>.</param>
    public static long Write(Deployment site, Workload workload, int series, int partitions, Func<int, int> lengthOf)
    {
        var route = DaemonOptions.Load(site.ConfigPath).Routes[0];
        using var store = new SqliteStore(site.StatePath);
        return Enumerable.Range(0, partitions).AsParallel().Sum(partition =>
        {
            var monitor = new MonitorState(route, TopicRole.Direct, partitions);
            List<AlertEvent> events = [];
            for (int index = partition; index < series; index += partitions)
            {
                byte[] name = Encoding.UTF8.GetBytes(Sensors.NameOf(index));
                int second = -lengthOf(index);
                foreach (double value in workload.ValuesOf(index).Take(-second))
                {
                    monitor.Table.Observe(name, value, Feed.Start.AddSeconds(second++), events);
                }
            }

            var state = new PartitionState([monitor]) { FirstPartitionCount = partitions };
            return new CheckpointSlots(store, new SourcePartition(site.InputTopic, partition)).Save(checkpoint => state.Save(checkpoint, []));
        });
    }
}
