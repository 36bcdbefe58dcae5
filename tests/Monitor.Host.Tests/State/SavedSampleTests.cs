using System.IO.Compression;
using System.Text;
using System.Text.Json.Nodes;
using Confluent.Kafka;
using MathNet.Numerics.Distributions;
using Microsoft.Extensions.Logging.Abstractions;
using Monitor.Detectors.Streaming;
using Monitor.Host.Daemon;
using Monitor.Host.Kafka;
using Monitor.Host.Partitions;
using Monitor.Host.State;
using Monitor.Sinks.Events;
using Monitor.Sinks.Kafka;
using Monitor.Tests;

namespace Monitor.Host.Tests.State;

/// <summary>
/// Each folder of Samples holds what the daemon once saved under the configuration beside it, in SQLite and in a state topic.
/// They are users' state: never write one again, but add a folder for each new format.
/// </summary>
public sealed class SavedSampleTests : IDisposable
{
    private static readonly DateTime Start = new(2025, 1, 1, 0, 0, 0, DateTimeKind.Utc);

    private readonly ScratchFolder folder = new();
    private readonly EmbeddedBroker broker = new();

    public static MatrixTheoryData<int, string> EveryFormat => new(Enumerable.Range(1, Manifest.CurrentFormat), ["sqlite", "kafka"]);

    private KafkaClients Clients => new(broker.Address, "sigmawatch", new Dictionary<string, string>(), NullLogger.Instance);

    [Theory]
    [MemberData(nameof(EveryFormat))]
    public void It_opens_whole(int format, string kind)
    {
        using var store = Open(format, kind);

        var (sensors, gathered) = (Load(store, format, "sensors"), Load(store, format, "gathered"));

        Assert.Empty(sensors.Restarted.Concat(gathered.Restarted));
        Assert.Equal((7200, 3000), (sensors.NextOffset, gathered.NextOffset));
        Assert.Equal(
            ["pump Changed 2400", "fan Calm 2400", "valve Changed 2400", "ACME Calm 1498"],
            sensors.Monitors.Concat(gathered.Monitors).SelectMany(monitor => monitor.Table.Series).Select(series => $"{series.Name} {series.Detector.Status.State} {series.Detector.Status.Count}"));
        Assert.Equal(["pump Variance", "valve Flatline"], sensors.Incidents.Open.Select(incident => $"{incident.Latest.Series} {incident.Latest.Change.Kind}").Order());
        Assert.Equal(sensors.Incidents.Recent, sensors.SavedOutboxes.Single(outbox => outbox.Sink == "webhook").Waiting);
        Assert.Equal("events", sensors.SavedOutboxes.Single(outbox => outbox.Sink == "kafka").Mark?.Log);
    }

    [Theory]
    [MemberData(nameof(EveryFormat))]
    public void Its_incidents_and_baselines_go_on(int format, string kind)
    {
        using var store = Open(format, kind);
        var state = Load(store, format, "sensors");
        var random = new Random(1);
        List<AlertEvent> events = [];

        // The pump was saved loud, and the fan calm.
        for (int second = 2400; second < 2700; second++)
        {
            state.Monitors[0].Table.Observe("pump"u8, Normal.Sample(random, 0, 1), Start.AddSeconds(second), events);
            state.Monitors[0].Table.Observe("fan"u8, Normal.Sample(random, 0, 5), Start.AddSeconds(second), events);
        }

        string saved = state.Incidents.Open.Single(incident => incident.Latest.Series == "pump").Latest.Incident;
        Assert.Contains(events, alert => alert.Incident == saved && alert.Change.Reason == ResolveReason.Returned);
        Assert.Contains(events, alert => alert is { Series: "fan", Change: { Status: EventStatus.Firing, Kind: ChangeKind.Variance, ChangeIndex: > 2380 and < 2420 } });
    }

    [Theory]
    [InlineData(2, "sqlite")]
    [InlineData(2, "kafka")]
    [InlineData(3, "sqlite")]
    [InlineData(3, "kafka")]
    [InlineData(4, "sqlite")]
    [InlineData(4, "kafka")]
    public void Its_habits_mutes_and_silences_go_on(int format, string kind)
    {
        using var store = Open(format, kind);
        var state = Load(store, format, "works");
        var table = state.Monitors[0].Table;
        var events = state.ApplySettings();
        string[] open = [.. state.OpenIncidents().Select(incident => $"{incident.Latest.Series} {incident.Latest.Change.Kind} {incident.Latest.Change.Detector}").Order()];

        table.Observe("silent"u8, 0, Start.AddSeconds(4000), events);

        Assert.Equal(["mixer Variance Memory", "silent Silent None"], open);
        Assert.Equal(["mixer"], table.Series.Where(series => series.Status.IsRestless == true).Select(series => series.Name));
        Assert.Equal(["muted", "serviced"], table.Series.Where(series => series.Status.IsMuted).Select(series => series.Name));
        Assert.Equal(("new seal", 16_300), table.Find("muted")!.Actions.Select(action => (action.Comment, action.Offset)).Single());
        string silence = state.Incidents.Open.Single(incident => incident.Latest.Series == "silent").Latest.Incident;
        Assert.Equal((silence, ResolveReason.Returned), events.Select(alert => (alert.Incident, alert.Change.Reason)).Single());
    }

    [Theory]
    [InlineData("works")]
    [InlineData("sensors")]
    [InlineData("gathered")]
    public void The_layout_does_not_change_without_a_new_format(string topic)
    {
        var source = new SourcePartition(topic, 0);
        byte[] Content(IStateStore store) => [.. store.ReadNewestFirst(source, CancellationToken.None).First().Chunks.SelectMany(chunk => chunk[ChunkFrame.HeadBytes..])];
        using var sample = Open(Manifest.CurrentFormat, "sqlite");
        using var again = new MemoryStore();
        var stored = sample.ReadNewestFirst(source, CancellationToken.None).First();
        using var withoutIncrements = new CheckpointReader(Manifest.Parse(stored.Manifest) with { Increments = 0 }, stored.Chunks);
        var state = PartitionState.Restore(withoutIncrements, Monitors(Manifest.CurrentFormat, topic));

        new CheckpointSlots(again, source).Save(checkpoint => state.Save(checkpoint, state.SavedOutboxes));

        Assert.Equal(Content(sample).Take(Content(again).Length), Content(again));
    }

    [Fact]
    public void The_sample_of_format_3_has_an_increment()
    {
        using var sample = Open(format: 3, "sqlite");

        Assert.Equal(1, Manifest.Parse(sample.ReadNewestFirst(new SourcePartition("works", 0), CancellationToken.None).First().Manifest).Increments);
    }

    [Theory]
    [InlineData("sensors")]
    [InlineData("works")]
    public void The_same_feed_has_the_same_histories_in_formats_2_and_3(string topic)
    {
        (double, DateTime)[] Histories(int format)
        {
            using var store = Open(format, "sqlite");
            return [.. Load(store, format, topic).Monitors[0].Table.Series.Select(series => series.Detector.GetHistory()).SelectMany(history => history.Values.Zip(history.Times!))];
        }

        Assert.Equal(Histories(3), Histories(2));
    }

    /// <summary>Opens the sample of the format before, and saves it in both stores as a daemon does after an upgrade.</summary>
    [Fact(Explicit = true)]
    public void Write_the_sample_of_a_new_format()
    {
        const int Earlier = Manifest.CurrentFormat - 1;
        Directory.CreateDirectory(PathOf(Manifest.CurrentFormat, ""));
        File.Copy(PathOf(Earlier, "sigmawatch.yaml"), PathOf(Manifest.CurrentFormat, "sigmawatch.yaml"));
        broker.CreateTopic("state", partitions: 1);
        using (IStateStore earlier = Open(Earlier, "sqlite"), file = new SqliteStore(folder.PathOf("new.db")), topic = new KafkaStore(Clients, "state"))
        {
            foreach (var (store, name) in from store in new[] { file, topic } from name in (string[])["sensors", "gathered", "works"] select (store, name))
            {
                var (state, source) = (Load(earlier, Earlier, name), new SourcePartition(name, 0));
                store.Claim(source);
                var slots = new CheckpointSlots(store, source);
                slots.Load(checkpoint => checkpoint, Assert.Fail, CancellationToken.None);
                slots.Save(checkpoint => state.Save(checkpoint, state.SavedOutboxes));
            }
        }

        Pack("state.db.gz", File.ReadAllBytes(folder.PathOf("new.db")));
        Pack("state-topic.jsonl.gz", Encoding.UTF8.GetBytes(string.Concat(StateRecords().Select(record => $"{record.ToJsonString()}\n"))));

        static void Pack(string name, byte[] bytes)
        {
            using var packed = new GZipStream(File.Create(PathOf(Manifest.CurrentFormat, name)), CompressionLevel.SmallestSize);
            packed.Write(bytes);
        }
    }

    public void Dispose()
    {
        broker.Dispose();
        folder.Dispose();
    }

    private static string PathOf(int format, string name) => Repository.PathOf($"tests/Monitor.Host.Tests/State/Samples/format-{format}/{name}");

    private static PartitionState Load(IStateStore store, int format, string topic) => new CheckpointSlots(store, new SourcePartition(topic, 0))
        .Load(checkpoint => PartitionState.Restore(checkpoint, Monitors(format, topic)), why => Assert.Fail(why), CancellationToken.None)!;

    private static MonitorState[] Monitors(int format, string topic)
    {
        var options = DaemonOptions.Load(PathOf(format, "sigmawatch.yaml"));
        HashSet<string> own = [.. options.OwnTopics.Select(ownTopic => ownTopic.Name)];
        return [.. options.Routes.Where(route => route.RoleFor(topic, own) is not null).Select(route => new MonitorState(route, route.RoleFor(topic, own)!.Value, 1))];
    }

    private IStateStore Open(int format, string kind)
    {
        using (var packed = new GZipStream(File.OpenRead(PathOf(format, kind == "sqlite" ? "state.db.gz" : "state-topic.jsonl.gz")), CompressionMode.Decompress))
        using (var plain = File.Create(folder.PathOf(kind)))
        {
            packed.CopyTo(plain);
        }

        if (kind == "sqlite")
        {
            return new SqliteStore(folder.PathOf(kind));
        }

        broker.CreateTopic("state", partitions: 1);
        using var producer = Clients.Producer([]);
        foreach (var record in File.ReadLines(folder.PathOf(kind)).Select(line => JsonNode.Parse(line)!))
        {
            producer.Produce("state", new()
            {
                Key = Encoding.UTF8.GetBytes((string)record["key"]!),
                Value = (string?)record["value"] is { } value ? Convert.FromBase64String(value) : null,
                Headers = record["headers"]!.AsObject().Aggregate(new Headers(), (headers, header) => headers.With(header.Key, (string)header.Value!)),
            });
        }

        producer.Flush(CancellationToken.None);
        return new KafkaStore(Clients, "state");
    }

    private IEnumerable<JsonObject> StateRecords()
    {
        using var reader = Clients.Reader();
        var partition = new TopicPartition("state", 0);
        reader.Assign(new TopicPartitionOffset(partition, 0));
        for (long left = reader.QueryWatermarkOffsets(partition, KafkaClients.Patience).High; left > 0; left--)
        {
            var record = reader.Consume(TestContext.Current.CancellationToken).Message;
            yield return new()
            {
                ["key"] = Encoding.UTF8.GetString(record.Key!),
                ["value"] = record.Value is null ? null : Convert.ToBase64String(record.Value),
                ["headers"] = new JsonObject(record.Headers.Select(header => KeyValuePair.Create(header.Key, (JsonNode?)Encoding.UTF8.GetString(header.GetValueBytes())))),
            };
        }
    }
}
