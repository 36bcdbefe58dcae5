using Monitor.Host.Configuration;
using Monitor.Host.Kafka;
using Monitor.Host.Monitors;
using Monitor.Host.Outputs;
using Monitor.Host.Partitions;
using Monitor.Host.State;
using Monitor.Sinks.Alertmanager;
using Monitor.Sinks.Events;
using Monitor.Sinks.Fleet;

namespace Monitor.Host.Daemon;

/// <summary>A whole configuration file, validated.</summary>
internal sealed record DaemonOptions
{
    public required KafkaOptions Kafka { get; init; }

    public required ListenerOptions Http { get; init; }

    public required StateOptions State { get; init; }

    public required int MaxExportedSeries { get; init; }

    public required IReadOnlyList<MonitorRoute> Routes { get; init; }

    public required SinkOptions Sinks { get; init; }

    /// <summary>The topics that sigmawatch writes to.</summary>
    public IReadOnlyList<OwnTopic> OwnTopics => [.. TopicUses().Select(use => use.Topic).Distinct()];

    public static DaemonOptions Load(string path) => Read(YamlFile.Load(path));

    public static DaemonOptions Read(Section root)
    {
        var monitors = MonitorSections(root);
        var options = new DaemonOptions
        {
            Kafka = KafkaOptions.Read(root.Child("kafka")),
            Http = ListenerOptions.Read(root.Child("http")),
            State = StateOptions.Read(root.Child("state")),
            MaxExportedSeries = root.Child("metrics")["max_series"]?.Whole(0, 10_000_000) ?? 10_000,
            Routes = [.. monitors.Values.Select(MonitorRoute.Read)],
            Sinks = SinkOptions.Read(root["sinks"]),
        };
        root.RefuseUnknownKeys();
        options.RefuseSharedTopics(monitors, root);
        options.TryTransactions(root.Child("kafka").Child("properties"));
        return options;
    }

    /// <summary>The settings of one monitor in a valid file, for the commands that read files. A file's only monitor needs no name.</summary>
    public static Section LoadMonitor(string path, string? name)
    {
        var root = YamlFile.Load(path);
        Read(root);
        var monitors = MonitorSections(root);
        return name is null
            ? monitors.Count == 1 ? monitors.GetAt(0).Value : throw new UsageException($"{path} has several monitors. Choose one with --monitor: {string.Join(", ", monitors.Keys)}.")
            : monitors.GetValueOrDefault(name) ?? throw new UsageException($"--monitor: {path} has no such monitor. {Nearest.Hint(name, [.. monitors.Keys])}");
    }

    /// <inheritdoc cref="Monitors.MonitorOptions.WithSnapshotOpened"/>
    public DaemonOptions WithSnapshotsOpened() => this with { Routes = [.. Routes.Select(route => route with { Monitor = route.Monitor.WithSnapshotOpened() })] };

    /// <summary>The severity, labels and runbook of an event's series. The last events of a monitor that was removed get the defaults.</summary>
    public AlertLabels AlertingFor(AlertEvent alert) =>
        RouteOf(alert.Monitor)?.Monitor is not { } monitor ? new AlertLabels() : FeedStatus.IsOfAFeed(alert) ? monitor.Series.Alerting : monitor.AlertingFor(alert.LabelledAs);

    public SeriesGroup? GroupOf(AlertEvent alert) => RouteOf(alert.Monitor)?.Monitor.GroupOf(alert.Series);

    public MonitorRoute? RouteOf(string monitor) => Routes.FirstOrDefault(route => route.Monitor.Name == monitor);

    private static OrderedDictionary<string, Section> MonitorSections(Section root)
    {
        var list = root.Required("monitors");
        OrderedDictionary<string, Section> byName = [];
        foreach (var monitor in list.List().Select(item => item.Section()))
        {
            if (monitor.Required("name") is var name && !byName.TryAdd(name.Text(), monitor))
            {
                throw name.Error("another monitor has this name.");
            }
        }

        return byName.Count > 0 ? byName : throw list.Error("give at least one monitor.");
    }

    private IEnumerable<(OwnTopic Topic, string Purpose)> TopicUses()
    {
        (string? Name, string Purpose)[] plain =
        [
            (Sinks.KafkaTopic, "the events topic"),
            .. Routes.Select(route => (route.DeadLetterTopic, "a dead-letter topic")),
            .. Routes.Select(route => (route.RepartitionTopic, $"the repartition topic of {route.Monitor.Name}")),
        ];
        (OwnTopic, string)[] ofTheStore =
        [
            (new(State.Store.Topic, IsCompacted: true), "the state topic"),
            (new(State.Store.ActionsTopic, LostWithout: "An action and the page reach only this instance's series"), "the actions topic"),
            (new(State.Store.JournalTopic, LostWithout: "There are no upsets and no lasting history", Retention: State.KeepEvents), "the journal topic"),
        ];
        return (State.Store.Kind == StoreKind.Kafka ? ofTheStore : [])
            .Concat(plain.Where(use => use.Name is not null).Select(use => (new OwnTopic(use.Name!), use.Purpose))).Distinct();
    }

    private void TryTransactions(Section properties)
    {
        int ofState = State.Store.Kind == StoreKind.Kafka ? KafkaStore.WriteTimeoutMs : 0;
        int ofEvents = Sinks.KafkaTopic is null ? 0 : (int)ClientSettings.LeaseLength(Kafka).TotalMilliseconds;
        if (Kafka.UsesTransactions && Math.Max(ofState, ofEvents) is > 0 and var longest)
        {
            PropertyTrial.RunTransactional(Kafka, properties.Entries(), longest);
        }
    }

    // Reading its own output would feed the daemon for ever, and two kinds of record in one topic would corrupt both.
    private void RefuseSharedTopics(OrderedDictionary<string, Section> monitors, Section root)
    {
        foreach (var uses in TopicUses().GroupBy(use => use.Topic.Name, use => use.Purpose))
        {
            if (uses.Count() > 1)
            {
                throw root.Error($"the topic {uses.Key} is both {string.Join(" and ", uses)}. Each needs a topic of its own.");
            }

            if (Routes.FirstOrDefault(route => route.Topics.Contains(uses.Key)) is { } reader)
            {
                throw monitors[reader.Monitor.Name].Required("topic").Error($"{uses.Key} is {uses.Single()}, so it cannot be an input.");
            }
        }
    }
}
