using System.Diagnostics;
using Confluent.Kafka;

namespace Monitor.Sinks.Kafka;

/// <summary>What became of a record.</summary>
internal readonly record struct Receipt(Error Error, PersistenceStatus Status = PersistenceStatus.NotPersisted, long Offset = -1);

/// <summary>
/// A producer that is replaced once the broker has refused it. librdkafka's never recovers from a fatal error, and would send a batch
/// that is too large for its topic again and again.
/// </summary>
internal sealed class RenewableProducer(KafkaClients clients, Dictionary<string, string> defaults, Dictionary<string, string> demands) : IDisposable
{
    private static readonly TimeSpan ShortestLife = TimeSpan.FromMilliseconds(500);

    // Longer than any request may go unanswered.
    private static readonly TimeSpan LongestRetirement = TimeSpan.FromSeconds(70);

    // In bytes. The last puts each record in a batch of its own.
    private static readonly string[] SmallerBatches = ["8192", "1"];

    private readonly Lock gate = new();
    private Client? current;
    private int batchCuts;
    private bool isDisposed;

    public bool IsTransactional => demands.ContainsKey("transactional.id");

    /// <summary>Makes a client unless there is a sound one. With transactions, that fences whoever had the same id before.</summary>
    /// <exception cref="KafkaException">The transactions could not be set up.</exception>
    public void Open()
    {
        lock (gate)
        {
            if (isDisposed || (current is not null && (current.Fault is null || Stopwatch.GetElapsedTime(current.Born) < ShortestLife)))
            {
                return;
            }

            Retire();
            var client = new Client(batchCuts < SmallerBatches.Length);
            client.Producer = clients.Producer(defaults, batchCuts == 0 ? demands : new(demands) { ["batch.size"] = SmallerBatches[batchCuts - 1] }, client.OnError);
            current = client;
            InTransactions(producer => producer.InitTransactions(KafkaClients.Patience));
        }
    }

    public void Begin() => InTransactions(producer => producer.BeginTransaction());

    public void Commit() => InTransactions(producer => producer.CommitTransaction(KafkaClients.Patience));

    /// <summary>Never opens a client itself, so the caller decides whether a record may follow one that failed.</summary>
    public void Send(TopicPartition to, Message<byte[]?, byte[]?> message, Action<Receipt> answered)
    {
        lock (gate)
        {
            var client = current;
            try
            {
                Sound().Produce(to, message, report => answered(new Receipt(client!.Judge(report.Error), report.Status, report.Offset)));
            }
            catch (KafkaException refused)
            {
                // The client's own limits on a record and on its queue say nothing about the client.
                answered(new Receipt(refused.Error.Code is ErrorCode.Local_QueueFull or ErrorCode.MsgSizeTooLarge ? refused.Error : client?.Judge(refused.Error) ?? refused.Error));
            }
        }
    }

    public Task<Receipt> SendAsync(TopicPartition to, Message<byte[]?, byte[]?> message)
    {
        var receipt = new TaskCompletionSource<Receipt>(TaskCreationOptions.RunContinuationsAsynchronously);
        Send(to, message, receipt.SetResult);
        return receipt.Task;
    }

    /// <summary>Ends the client at once. What it still holds is neither sent nor answered, and the next client aborts its transaction.</summary>
    public void Discard()
    {
        lock (gate)
        {
            Detach()?.Dispose();
        }
    }

    public void Dispose()
    {
        lock (gate)
        {
            isDisposed = true;
            Discard();
        }
    }

    private IProducer<byte[]?, byte[]?> Sound() =>
        current is { Fault: null } ? current.Producer : throw new KafkaException(current?.Fault ?? new Error(ErrorCode.Local_State, "its producer was closed"));

    private void InTransactions(Action<IProducer<byte[]?, byte[]?>> step)
    {
        lock (gate)
        {
            try
            {
                if (IsTransactional)
                {
                    step(Sound());
                }
            }
            catch (KafkaException)
            {
                Discard();
                throw;
            }
        }
    }

    private IProducer<byte[]?, byte[]?>? Detach()
    {
        var client = current;
        current = null;
        batchCuts += client is { WantsSmallerBatches: true } ? 1 : 0;
        return client?.Producer;
    }

    // Others may still wait for its answers.
    private void Retire()
    {
        if (Detach() is { } spent)
        {
            _ = Task.Run(() =>
            {
                using (spent)
                {
                    spent.Flush(LongestRetirement);
                }
            });
        }
    }

    private sealed class Client(bool canCutBatches)
    {
        private Error? fault;

        public IProducer<byte[]?, byte[]?> Producer { get; set; } = null!;

        public long Born { get; } = Stopwatch.GetTimestamp();

        /// <summary>The first refusal, which explains those that follow.</summary>
        public Error? Fault => Volatile.Read(ref fault);

        public bool WantsSmallerBatches { get; private set; }

        public void OnError(Error error)
        {
            if (error.IsFatal)
            {
                Interlocked.CompareExchange(ref fault, error, null);
            }
        }

        /// <summary>Notes a record's outcome, and returns its true cause.</summary>
        public Error Judge(Error outcome)
        {
            bool isTooLarge = outcome.Code is ErrorCode.MsgSizeTooLarge or ErrorCode.RecordListTooLarge;
            if (!outcome.IsError || outcome.Code == ErrorCode.Local_MsgTimedOut || (isTooLarge && !canCutBatches))
            {
                return outcome;
            }

            WantsSmallerBatches |= isTooLarge;
            return Interlocked.CompareExchange(ref fault, outcome, null) ?? outcome;
        }
    }
}
