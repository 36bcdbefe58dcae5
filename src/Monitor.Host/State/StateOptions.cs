using Monitor.Host.Configuration;
using Monitor.Host.Kafka;
using Monitor.Sinks.Kafka;

namespace Monitor.Host.State;

internal enum StoreKind
{
    Sqlite,
    Kafka,
    None,
}

/// <summary>Where state is kept.</summary>
internal sealed record StoreOptions(StoreKind Kind, string Path, string Topic)
{
    /// <summary>Carries actions between the instances that share the state topic.</summary>
    public string ActionsTopic { get; init; } = $"{Topic}-actions";

    /// <summary>Holds the events of all instances that share the state topic.</summary>
    public string JournalTopic { get; init; } = $"{Topic}-journal";

    /// <summary>Holds the events of an instance with a state file. SQLite itself uses the name that ends in "-journal".</summary>
    public string JournalPath => $"{Path}.events";

    public IStateStore Open(KafkaClients clients) => Kind switch
    {
        StoreKind.Sqlite => new SqliteStore(Path),
        StoreKind.Kafka => new KafkaStore(clients, Topic),
        _ => new MemoryStore(),
    };

    public override string ToString() => Kind switch
    {
        StoreKind.Sqlite => $"the file {Path}",
        StoreKind.Kafka => $"the topic {Topic}",
        _ => "memory only",
    };
}

/// <summary>The <c>state</c> section.</summary>
internal sealed record StateOptions(StoreOptions Store, TimeSpan CheckpointEvery)
{
    private static readonly TimeSpan DefaultKeepEvents = TimeSpan.FromDays(400);

    /// <summary>How long the journal keeps an entry, by the clock.</summary>
    public TimeSpan KeepEvents { get; init; } = DefaultKeepEvents;

    public static StateOptions Read(Section state)
    {
        var store = new StoreOptions(
            state["store"]?.Choice<StoreKind>() ?? StoreKind.Sqlite,
            state["path"]?.Text() ?? "sigmawatch.db",
            state["topic"] is { } topic ? TopicName.Read(topic) : "sigmawatch-state");
        store = state["actions_topic"] is { } actions ? store with { ActionsTopic = TopicName.Read(actions) } : store;
        store = state["journal_topic"] is { } journal ? store with { JournalTopic = TopicName.Read(journal) } : store;
        return new StateOptions(store, state["checkpoint_every"]?.Duration(TimeSpan.FromMilliseconds(10), TimeSpan.FromDays(1)) ?? TimeSpan.FromSeconds(30))
        {
            KeepEvents = state["keep_events"]?.Duration(TimeSpan.FromHours(1), TimeSpan.FromDays(365.25 * 100)) ?? DefaultKeepEvents,
        };
    }
}
