using Confluent.Kafka;
using Microsoft.Extensions.Logging;
using Monitor.Sinks;

namespace Monitor.Host.Consuming;

/// <summary>Extends the lease from a thread that does nothing else, so that it runs out only when the whole process stands still.</summary>
internal sealed partial class LeaseKeeper : IDisposable
{
    private static readonly TimeSpan ExtendEvery = TimeSpan.FromMilliseconds(100);

    private readonly ManualResetEventSlim stop = new();
    private readonly Task running;

    public LeaseKeeper(Lease lease, IConsumer<Ignore, Ignore> client, OwnedPartitions owned, ILogger log) => running = Task.Factory.StartNew(
        () =>
        {
            bool wasHeld = true;
            do
            {
                bool isHeld = lease.IsHeld;
                if (wasHeld && !isHeld)
                {
                    LogLapsed(log);
                }

                wasHeld = isHeld;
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

    [LoggerMessage(LogLevel.Warning, "This process has stood still. It writes nothing until the group has confirmed its partitions or taken them away.")]
    private static partial void LogLapsed(ILogger logger);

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
        catch (TopicPartitionOffsetException refused)
        {
            // One topic may be gone or forbidden.
            return refused.Results.Any(result => !result.Error.IsError);
        }
        catch (KafkaException)
        {
            return false;
        }
    }
}
