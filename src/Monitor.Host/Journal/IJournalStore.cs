namespace Monitor.Host.Journal;

/// <summary>Keeps the entries of all instances in one order. An entry may be in it twice.</summary>
internal interface IJournalStore : IDisposable
{
    /// <summary>Where the entries are, for a message.</summary>
    string Place { get; }

    /// <summary>Safe on any thread. When it returns, the entries survive a crash.</summary>
    /// <exception cref="IOException">Some of them may not have been stored.</exception>
    Task AppendAsync(IReadOnlyList<JournalEntry> entries, CancellationToken cancellation);

    /// <summary>The next entries, beginning with the latest <see cref="EventRecord.MostEntries"/>. It waits a moment if there are none. Called by one thread.</summary>
    /// <exception cref="IOException">The store cannot be read now.</exception>
    JournalBatch Read(CancellationToken cancellation);

    /// <summary>Makes <see cref="JournalBatch.IsAtEnd"/> wait for all that is stored by now. Called by the thread that reads.</summary>
    void FindEnd()
    {
    }

    /// <summary>Deletes the entries from before a time, unless the store sees to that itself. Called by the thread that reads.</summary>
    void Trim(DateTime before)
    {
    }
}

/// <param name="Entries">In the store's order.</param>
/// <param name="IsAtEnd">Whether the end that the store has last found is reached.</param>
internal readonly record struct JournalBatch(IReadOnlyList<JournalEntry> Entries, bool IsAtEnd);

/// <summary>The store is missing or forbidden, so waiting will not help.</summary>
internal sealed class JournalRefusedException(string message) : IOException(message);
