using Monitor.Tests;

namespace Monitor.EndToEnd.Tests.Harness;

/// <summary>A cluster with an input and an events topic, a folder, and the instances that run there. Disposal ends them all.</summary>
internal sealed class Deployment(Cluster cluster) : IDisposable
{
    private readonly List<Instance> instances = [];

    public Cluster Cluster => cluster;

    public ScratchFolder Folder { get; } = new();

    public string InputTopic => cluster.NameOf("input");

    public string EventsTopic => cluster.NameOf("events");

    public string StateTopic => cluster.NameOf("state");

    public string JournalTopic => cluster.NameOf("state-journal");

    public string ConfigPath => Folder.PathOf("sigmawatch.yaml");

    public string StatePath => Folder.PathOf("state.db");

    public string EventsPath => Folder.PathOf("events.jsonl");

    public string Logs => string.Join("\n----\n", instances.Select(instance => instance.Log));

    public static async Task<Deployment> Create(int partitions = 1, int brokers = 1, bool withJournal = true)
    {
        var cluster = new Cluster(brokers: brokers);
        await cluster.CreateTopic("input", partitions);
        await cluster.CreateTopic("events", partitions: 2);
        await cluster.CreateTopic("state", partitions, compacted: true);
        if (withJournal)
        {
            await cluster.CreateTopic("state-journal");
        }

        return new Deployment(cluster);
    }

    /// <summary>Writes the configuration: one monitor, <c>plant</c>, whose events go to the events topic.</summary>
    /// <param name="monitor">More settings of the monitor, in YAML's flow style.</param>
    /// <param name="sinks">More sinks, likewise.</param>
    /// <param name="store">sqlite, kafka or none.</param>
    /// <param name="checkpointEvery">A duration.</param>
    /// <param name="kafka">Another <c>kafka</c> section.</param>
    /// <param name="topic">Another topic or pattern for the monitor.</param>
    public void Configure(string monitor = "", string sinks = "", string store = "sqlite", string checkpointEvery = "30s", string? kafka = null, string? topic = null)
    {
        // By a rename, since an instance may be reading the file just now.
        File.WriteAllText(ConfigPath + ".new", $$"""
            {{kafka ?? cluster.KafkaSection()}}
            http: { listen: '127.0.0.1:0' }
            state: { store: {{store}}, path: '{{StatePath}}', topic: {{StateTopic}}, checkpoint_every: {{checkpointEvery}} }
            monitors:
              - { name: plant, topic: {{topic ?? InputTopic}}, {{monitor}} }
            sinks: { kafka: { topic: {{EventsTopic}} }, {{sinks}} }
            """);
        File.Move(ConfigPath + ".new", ConfigPath, overwrite: true);
    }

    public Instance Start(params string[] flags)
    {
        instances.Add(new Instance(ChildProcess.BuiltProgram, ConfigPath, flags));
        return instances[^1];
    }

    /// <summary>Has one instance analyse the readings and stop.</summary>
    public async Task RunThrough(Reading[] readings)
    {
        Send(readings);
        var daemon = Start();
        await daemon.WaitForReadings(readings.Length);
        if (await daemon.Stop() != 0)
        {
            throw new InvalidOperationException($"An instance failed to drain.\n{daemon.Log}");
        }
    }

    public void Send(IEnumerable<Reading> readings) => cluster.Produce(InputTopic, readings.Select(reading => reading.Keyed));

    /// <summary>The events topic, as JSON lines.</summary>
    public List<string> Events() => cluster.ReadLines(EventsTopic);

    public void Dispose()
    {
        instances.ForEach(instance => instance.Dispose());
        cluster.Dispose();
        Folder.Dispose();
    }
}
