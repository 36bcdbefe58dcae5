using System.Reflection;
using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;
using Confluent.Kafka;

namespace Monitor.Host.Kafka;

/// <summary>
/// Polls a consumer for many records in one call, which takes a third of the time of its own <c>Consume</c> for each.
/// The consumer's handlers run inside that call, and so overtake the records that came before them. One may belong to a partition that has just been revoked.
/// The consumer's position is past all the records, so the caller must take every one before it seeks or fetches again.
/// </summary>
internal sealed class RecordFetcher(IConsumer<Ignore, Ignore> consumer) : IDisposable
{
    public const int MostRecords = 512;

    private readonly nint client = Librdkafka.NativeHandleOf(consumer);

    // Confluent.Kafka keeps a handler's exception in this private field for its next Consume, so a test holds each new version to the name.
    private readonly FieldInfo handlerFault = consumer.GetType().GetField("handlerException", BindingFlags.Instance | BindingFlags.NonPublic)!;
    private readonly FetchedRecord[] records = new FetchedRecord[MostRecords];
    private int count;

    /// <summary>Tells a handler how many records of the present call it has overtaken, at most.</summary>
    public int Overtaken => Pointers.IndexOf(0) is >= 0 and var taken ? taken : MostRecords;

    private Span<nint> Pointers => MemoryMarshal.Cast<FetchedRecord, nint>(records.AsSpan());

    /// <summary>Takes what has arrived, in order. It throws what a handler has thrown.</summary>
    public ReadOnlySpan<FetchedRecord> TakeWaiting() => Fetch(MostRecords, TimeSpan.Zero);

    /// <summary>Waits for one record, since librdkafka would spend the whole timeout on filling a longer batch.</summary>
    public ReadOnlySpan<FetchedRecord> WaitForOne(TimeSpan timeout) => Fetch(1, timeout);

    /// <summary>The error that a record stands for.</summary>
    public Error ErrorOf(FetchedRecord record)
    {
        Span<byte> reason = stackalloc byte[Librdkafka.ErrorTextBytes];
        return record.Code == ErrorCode.Local_Fatal
            ? new Error(Librdkafka.FatalError(client, reason, Librdkafka.ErrorTextBytes), Librdkafka.ErrorText(reason), isFatal: true)
            : new Error(record.Code, record.Reason);
    }

    /// <summary>The consumer cannot end until its records are freed.</summary>
    public void Dispose() => FreeRecords();

    private void FreeRecords()
    {
        foreach (var record in records.AsSpan(0, count))
        {
            record.Free();
        }

        Pointers.Clear();
        count = 0;
    }

    private ReadOnlySpan<FetchedRecord> Fetch(int most, TimeSpan timeout)
    {
        FreeRecords();
        nint queue = Librdkafka.ConsumerQueueOf(client);
        count = (int)Math.Max(0, Librdkafka.ConsumeBatch(queue, (int)timeout.TotalMilliseconds, Pointers, (nuint)most));
        Librdkafka.DestroyQueue(queue);
        if (handlerFault.GetValue(consumer) is Exception fault)
        {
            handlerFault.SetValue(consumer, null);
            ExceptionDispatchInfo.Throw(fault);
        }

        return records.AsSpan(0, count);
    }
}
