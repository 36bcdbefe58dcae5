using Microsoft.Extensions.Logging;
using Monitor.Host.Monitors;
using Monitor.Host.State;
using Monitor.Sinks.Kafka;

namespace Monitor.Host.Journal;

/// <summary>Writes this instance's entries to the journal, and reads those of all instances into the <see cref="Record"/>.</summary>
internal sealed partial class EventJournal(IJournalStore store, Func<TimeSpan> keepEvents, TimeProvider time, ILogger log) : IDisposable
{
    private static readonly TimeSpan TrimEvery = TimeSpan.FromMinutes(1);
    private static readonly TimeSpan FirstPause = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan WaitForAnAction = TimeSpan.FromSeconds(3);

    private volatile Refused? readRefusal;
    private volatile Refused? writeRefusal;
    private volatile string? readFault;
    private long questions = 1;
    private long answered;
    private int hasWarned;

    public EventRecord Record { get; } = new();

    /// <summary>How long a refusal must last to count. A topic may be about to be created, and a broker that has just started may not know it yet.</summary>
    public TimeSpan DoubtRefusalsFor { get; init; }

    /// <summary>Whether what the journal held at the start is being read just now.</summary>
    public bool IsLoading => !HasReached(1) && readFault is null;

    /// <summary>Why there is no journal; null if there is one, even one that cannot be reached just now.</summary>
    public string? Refusal => CauseIfLasting(readRefusal) ?? CauseIfLasting(writeRefusal);

    /// <summary>Why the record may lack events, as a sentence, or null.</summary>
    public string? Gap
    {
        get
        {
            if (Refusal is { } refusal)
            {
                return $"There is no journal, since {refusal}. The record has only this instance's events since it started, and every series pages alone.";
            }

            if (readFault is { } fault)
            {
                return $"The record may lack events, since {fault}.";
            }

            return IsLoading ? "The record is still being read, so it lacks events." : null;
        }
    }

    public static IJournalStore OpenStore(StoreOptions options, KafkaClients clients) => options.Kind switch
    {
        StoreKind.Kafka => new KafkaJournal(clients, options.JournalTopic),
        StoreKind.Sqlite => new SqliteJournal(Path.GetFullPath(options.JournalPath)),
        _ => new SqliteJournal(null),
    };

    /// <summary>Returns a number for <see cref="HasReached"/>.</summary>
    public long AskForEnd() => Interlocked.Increment(ref questions);

    /// <summary>Whether all that the journal held when its end was asked for is in the record.</summary>
    public bool HasReached(long question) => Volatile.Read(ref answered) >= question;

    /// <summary>Where the journal is refused, the entries go straight into this instance's record.</summary>
    /// <exception cref="IOException">It cannot be reached now.</exception>
    public async Task WriteAsync(IReadOnlyList<JournalEntry> entries, CancellationToken cancellation)
    {
        while (true)
        {
            try
            {
                await store.AppendAsync(entries, cancellation);
                writeRefusal = null;
                return;
            }
            catch (JournalRefusedException refused)
            {
                writeRefusal = Continued(writeRefusal, refused);
            }

            if (Refusal is not null)
            {
                WarnOnce();
                entries.ToList().ForEach(entry => Record.Add(entry, isShared: false));
                return;
            }

            await Task.Delay(FirstPause, time, cancellation);
        }
    }

    /// <summary>Never fails: the action holds whether or not the journal takes it.</summary>
    public async Task NoteAsync(OperatorAction action, int reached)
    {
        var entry = new JournalEntry(time.GetUtcNow().UtcDateTime) { Action = new RecordedAction(action, reached) };
        using var patience = new CancellationTokenSource(WaitForAnAction, time);
        try
        {
            await WriteAsync([entry], patience.Token);
        }
        catch (Exception fault) when (fault is IOException or OperationCanceledException)
        {
            Record.Add(entry, isShared: false);
            LogActionUnwritten(log, action);
        }
    }

    /// <summary>Reads until it is stopped.</summary>
    public void Follow(CancellationToken stop)
    {
        long? trimmedAt = null;
        long question = 0;
        for (var pause = FirstPause; !stop.IsCancellationRequested;)
        {
            try
            {
                if (Volatile.Read(ref questions) is var latest && latest > question)
                {
                    question = latest;
                    store.FindEnd();
                }

                var (entries, isAtEnd) = store.Read(stop);
                foreach (var entry in entries)
                {
                    Record.Add(entry);
                }

                (readFault, readRefusal, pause) = (null, null, FirstPause);
                if (isAtEnd && (trimmedAt is not { } last || time.GetElapsedTime(last) >= TrimEvery))
                {
                    trimmedAt = time.GetTimestamp();
                    store.Trim(Record.Trim(time.GetUtcNow().UtcDateTime - keepEvents()));
                }

                Volatile.Write(ref answered, isAtEnd ? question : answered);
            }
            catch (OperationCanceledException) when (stop.IsCancellationRequested)
            {
                return;
            }
            catch (IOException fault)
            {
                (readFault, readRefusal) = (fault.Message.TrimEnd('.'), fault is JournalRefusedException refused ? Continued(readRefusal, refused) : readRefusal);
                WarnOnce();
                stop.WaitHandle.WaitOne(pause);
                pause = pause + FirstPause < LongestPause ? pause + FirstPause : LongestPause;
            }
        }
    }

    public void Dispose() => store.Dispose();

    [LoggerMessage(LogLevel.Warning, "There is no journal in {Place}, since {Cause}. Every series pages alone, and the history ends with this process. All else works.")]
    private static partial void LogRefused(ILogger logger, string place, string cause);

    [LoggerMessage(LogLevel.Warning, "The journal did not take the action {Action}. The action holds, but the history will lack it.")]
    private static partial void LogActionUnwritten(ILogger logger, OperatorAction action);

    private Refused Continued(Refused? earlier, JournalRefusedException refused) => new(refused.Message, earlier?.Since ?? time.GetTimestamp());

    private string? CauseIfLasting(Refused? refusal) => refusal is not null && time.GetElapsedTime(refusal.Since) >= DoubtRefusalsFor ? refusal.Cause : null;

    private void WarnOnce()
    {
        if (Refusal is { } cause && Interlocked.Exchange(ref hasWarned, 1) == 0)
        {
            LogRefused(log, store.Place, cause);
        }
    }

    private sealed record Refused(string Cause, long Since);
}
