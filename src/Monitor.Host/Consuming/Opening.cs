using Confluent.Kafka;
using Monitor.Host.Partitions;
using Monitor.Sinks.Events;
using Monitor.Sinks.Kafka;

namespace Monitor.Host.Consuming;

/// <summary>Tries to open one partition for as long as it takes, away from the consumer's thread.</summary>
internal sealed class Opening : IDisposable
{
    private static readonly TimeSpan RetryAfter = TimeSpan.FromMilliseconds(500);

    private readonly CancellationTokenSource abandoned = new();
    private volatile string? problem;

    /// <param name="source">The partition.</param>
    /// <param name="open">One attempt.</param>
    /// <param name="turns">Bounds the attempts under way, each of which blocks a thread.</param>
    /// <param name="time">The clock.</param>
    /// <param name="setback">Why the partition was given up, and how long it should rest.</param>
    public Opening(SourcePartition source, Func<CancellationToken, OpenedPartition> open, SemaphoreSlim turns, TimeProvider time, (string Problem, TimeSpan Pause)? setback)
    {
        problem = setback?.Problem;
        var cancellation = abandoned.Token;
        Attempts = Task.Run(async () =>
        {
            for (var wait = setback?.Pause ?? TimeSpan.Zero; ; wait = RetryAfter)
            {
                await Task.Delay(wait, time, cancellation);
                await turns.WaitAsync(cancellation);
                try
                {
                    return open(cancellation);
                }
                catch (Exception error) when (error is IOException or KafkaException { Error.IsFatal: false })
                {
                    problem = (error as KafkaException)?.Error.Explain(source.Topic) ?? error.Message.TrimEnd('.');
                }
                finally
                {
                    turns.Release();
                }
            }
        });
    }

    /// <summary>Ends with the partition, or with a fault that must stop the daemon.</summary>
    public Task<OpenedPartition> Attempts { get; }

    /// <summary>Null until an attempt has failed.</summary>
    public string? Problem => problem;

    /// <summary>An attempt under way still runs to its end.</summary>
    public void Dispose()
    {
        abandoned.Cancel();
        abandoned.Dispose();
    }
}
