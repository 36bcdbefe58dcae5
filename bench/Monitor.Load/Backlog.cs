using Monitor.EndToEnd.Tests.Harness;

namespace Monitor.Load;

/// <summary>A topic full of readings. The embedded broker keeps only 5 MiB of each partition, which is about 50,000 of them.</summary>
internal sealed record Backlog(int Partitions, int Records)
{
    /// <summary>Not timed, for either .NET contender, so that joining and compiling do not count.</summary>
    public int WarmUpRecords => Records / 4;

    /// <summary>The readings of each series are a second apart.</summary>
    public void Write(Deployment site, Workload workload, int series)
    {
        using var sensors = new Sensors(site, workload, series, Partitions);

        // A partition at a time, for batches as large as those of a busy topic.
        for (int partition = 0; partition < Partitions; partition++)
        {
            for (int second = 0; second * series < Records; second++)
            {
                for (int index = partition; index < Math.Min(series, Records - (second * series)); index += Partitions)
                {
                    sensors.Send(index, Feed.Start.AddSeconds(second));
                }
            }
        }
    }
}
