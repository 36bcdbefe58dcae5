using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;

namespace Monitor.Host.Files.Readings;

/// <summary>Reads on a second thread, a few batches ahead of their use.</summary>
internal static class ReadAhead
{
    private const int Batches = 8;

    // A reader that waits on a silent pipe cannot be interrupted; it is left to end with the process.
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(1);

    /// <summary>A batch is valid until the next is asked for.</summary>
    public static IEnumerable<List<FileReading>> Of(IReadingSource source)
    {
        using BlockingCollection<List<FileReading>> empty = new(Batches), filled = new(Batches);
        for (int i = 0; i < Batches; i++)
        {
            empty.Add([]);
        }

        var reading = Task.Factory.StartNew(() => Read(source, empty, filled), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        try
        {
            foreach (var batch in filled.GetConsumingEnumerable())
            {
                yield return batch;
                batch.Clear();
                empty.Add(batch);
            }

            reading.Result?.Throw();
        }
        finally
        {
            empty.CompleteAdding();
            Task.WaitAny([reading], LongestWait);
        }
    }

    private static ExceptionDispatchInfo? Read(IReadingSource source, BlockingCollection<List<FileReading>> empty, BlockingCollection<List<FileReading>> filled)
    {
        List<FileReading>? batch = null;
        try
        {
            for (bool more = true; more && empty.TryTake(out batch, Timeout.Infinite); filled.Add(batch))
            {
                more = source.Fill(batch);
            }

            return null;
        }
        catch (Exception fault)
        {
            // What was read before the fault is still good.
            filled.Add(batch ?? []);
            return ExceptionDispatchInfo.Capture(fault);
        }
        finally
        {
            filled.CompleteAdding();
        }
    }
}
