using Monitor.EndToEnd.Tests.Harness;

namespace Monitor.Load;

/// <summary>A topic full of readings. It needs many partitions, because the embedded broker keeps only 5 MiB of each.</summary>
internal sealed record Backlog(int Partitions)
{
    private const int RecordsPerPartition = 50_000;

    public int Records => Partitions * RecordsPerPartition;

    /// <summary>Not timed, for either .NET contender, so that joining and compiling do not count.</summary>
    public int WarmUpRecords => Records / 4;

    /// <summary>The readings of each series are a second apart.</summary>
    public void Write(Deployment site, Workload workload, int series)
    {
        using var sensors = new Sensors(site, workload, series, Partitions);

        // A partition at a time, for batches as large as those of a busy topic.
        for (int partition = 0; partition < Partitions; partition++)
        {
            for (int record = partition; record < Records; record += Partitions)
            {
                sensors.Send(record % series, Feed.Start.AddSeconds(record / series));
            }
        }
    }
}
