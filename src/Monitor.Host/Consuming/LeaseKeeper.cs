using Confluent.Kafka;
using Monitor.Sinks;

namespace Monitor.Host.Consuming;

/// <summary>Extends the lease from a thread that does nothing else, so that it runs out only when the whole process stands still.</summary>
internal sealed class LeaseKeeper : IDisposable
{
    private static readonly TimeSpan ExtendEvery = TimeSpan.FromMilliseconds(100);

    private readonly ManualResetEventSlim stop = new();
    private readonly Task running;

    public LeaseKeeper(Lease lease, IConsumer<Ignore, Ignore> client, OwnedPartitions owned) => running = Task.Factory.StartNew(
        () =>
        {
            do
            {
                lease.Extend(() => IsStillMember(client, owned));
            }
            while (!stop.Wait(ExtendEvery));
        },
        CancellationToken.None,
        TaskCreationOptions.LongRunning,
        TaskScheduler.Default);

    public void Dispose()
    {
        stop.Set();
        running.GetAwaiter().GetResult();
        stop.Dispose();
    }

    // The group takes a commit only from a member of its present generation. Once the partitions are lost, there is nothing left to write for.
    private static bool IsStillMember(IConsumer<Ignore, Ignore> client, OwnedPartitions owned)
    {
        try
        {
            if (owned.Positions is [_, ..] positions)
            {
                client.Commit(positions);
            }

            return true;
        }
        catch (KafkaException)
        {
            return false;
        }
    }
}
