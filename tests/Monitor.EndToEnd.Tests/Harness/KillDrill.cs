using System.Text;
using Monitor.Host.Journal;
using Monitor.Sinks.Events;

namespace Monitor.EndToEnd.Tests.Harness;

/// <param name="Kills">How often an instance got kill -9.</param>
/// <param name="KillsInsideCheckpoint">How many of those left a checkpoint half written.</param>
/// <param name="Freezes">How often one was frozen in mid-work until it had lost its partitions.</param>
/// <param name="Expected">The events of series that <c>replay</c> gives, and those of upsets that follow from the journal.</param>
/// <param name="Outputs">What the events topic holds, and the event file of a single instance.</param>
internal sealed record DrillResult(int Kills, int KillsInsideCheckpoint, int Freezes, IReadOnlyList<string> Expected, IReadOnlyDictionary<string, IReadOnlyList<string>> Outputs)
{
    /// <summary>How many of the expected events are those of upsets.</summary>
    public int Upsets { get; init; }

    public int Lost(string output) => Expected.Except(Outputs[output]).Count();

    /// <summary>Events that stand there twice, or that an uninterrupted run does not raise.</summary>
    public int Extra(string output) => Outputs[output].Count - Outputs[output].Intersect(Expected).Count();
}

/// <summary>Feeds restless series while instances are killed, frozen, stopped and restarted and the broker goes down. One instance uses SQLite, several use Kafka.</summary>
internal sealed class KillDrill(Deployment site, int instanceCount, int seed, bool transactions = false)
{
    public const int Partitions = 6;

    private const int SeriesCount = 12;

    // They report only before the others begin, so that most checkpoints are increments.
    private const int IdleSeries = 72;
    private const int StepsPerBurst = 10;

    private const string Groups = "groups: [{ name: sensors, series: 'sensor-*', within: 40s }]";

    private static readonly TimeSpan LongerThanASession = TimeSpan.FromSeconds(8);

    private readonly Random random = new(seed);
    private readonly IEnumerator<Reading>[] series = [.. Enumerable.Range(0, SeriesCount).Select(i => Feed.Restless($"sensor-{i}", (seed * SeriesCount) + i).GetEnumerator())];
    private readonly List<Reading> sent = [];
    private readonly List<Member> running = [];

    private bool IsAlone => instanceCount == 1;

    /// <param name="leastKills">It goes on past this number until a kill has hit a checkpoint.</param>
    /// <param name="mostFreezes">One follows every other kill, up to this number.</param>
    /// <param name="progress">Told the kills so far.</param>
    public async Task<DrillResult> Run(int leastKills, int mostFreezes, Action<int>? progress = null)
    {
        running.AddRange(Enumerable.Range(0, instanceCount).Select(_ => Start(constantCheckpoints: true)));
        int kills = 0, inside = 0, freezes = 0;
        for (; kills < leastKills || (inside == 0 && kills < leastKills + 30); kills++)
        {
            // An eager kill comes while the instance still joins, restores or replays.
            inside += await KillOne(isEager: kills % 4 == 3, nextSavesConstantly: kills % 4 != 0) ? 1 : 0;
            progress?.Invoke(kills + 1);
            if (kills % 10 == 1)
            {
                await TakeBrokerDown();
            }

            if (kills % 10 == 2)
            {
                await StopOne();
            }

            if (kills % 2 == 1 && freezes < mostFreezes)
            {
                await FreezeOne();
                freezes++;
            }
        }

        Send(steps: 300);
        await WaitUntilCaughtUp();
        await WaitForUpsets();
        await Task.WhenAll(running.Select(member => member.Instance.Stop()));
        Dictionary<string, IReadOnlyList<string>> outputs = new() { ["topic"] = site.Events() };
        if (IsAlone)
        {
            outputs["file"] = await File.ReadAllLinesAsync(site.EventsPath);
        }

        // Upsets depend on the order in which the partitions' events reached the journal, so a replay may find others.
        var ofSeries = (await Feed.Replay(sent, site.ConfigPath)).Where(line => !line.Contains("\"kind\":\"group\"", StringComparison.Ordinal));
        var journal = ReadJournal();
        outputs["journal"] = [.. journal.Events().Select(recorded => EventJson.ToLine(recorded.Alert))];
        return new DrillResult(kills, inside, freezes, [.. ofSeries, .. UpsetLines(journal)], outputs) { Upsets = UpsetLines(journal).Count };
    }

    private static List<string> UpsetLines(EventRecord journal) => journal.UpsetEventsAfter(0).Events.ConvertAll(EventJson.ToLine);

    private EventRecord ReadJournal()
    {
        var record = new EventRecord();
        if (!IsAlone)
        {
            site.Cluster.Read(site.JournalTopic).ForEach(entry => record.Add(JournalEntry.Parse(entry.Message.Value)!));
            return record;
        }

        using var file = new SqliteJournal(site.StatePath + ".events");
        for (var batch = new JournalBatch([], IsAtEnd: false); !batch.IsAtEnd;)
        {
            batch = file.Read(CancellationToken.None);
            batch.Entries.ToList().ForEach(entry => record.Add(entry));
        }

        return record;
    }

    // They reach the outboxes a moment after the events that raise them have left.
    private Task WaitForUpsets() => Wait.Until("the events of the last upsets", () => !UpsetLines(ReadJournal()).Except(site.Events()).Any(), () => site.Logs);

    // Constant checkpoints give a kill the chance to tear one. Rare ones leave many events that a restart must not repeat.
    private Member Start(bool constantCheckpoints)
    {
        site.Configure(
            monitor: $"false_alarm_every: 5000, {Feed.EveryChangePages}, {Groups}",
            sinks: IsAlone ? $"file: {{ path: '{site.EventsPath}' }}" : "",
            store: IsAlone ? "sqlite" : "kafka",
            checkpointEvery: constantCheckpoints ? "10ms" : "1h",
            kafka: site.Cluster.KafkaSection(transactions: transactions));
        return new Member(site.Start(), constantCheckpoints);
    }

    private async Task<bool> KillOne(bool isEager, bool nextSavesConstantly)
    {
        int index = random.Next(running.Count);
        var victim = running[index];
        await (isEager ? Task.WhenAll(running.Select(member => member.Instance.Address())) : WaitUntilCaughtUp());
        Send(random.Next(20, 400));
        if (victim.SavesConstantly && !isEager)
        {
            AimAtCheckpoint();
        }

        victim.Instance.Process.Kill();
        site.Cluster.Embedded?.DelayAnswers(TimeSpan.Zero);
        bool isTorn = victim.SavesConstantly && !isEager && (IsAlone ? HasHotJournal() : HasUnfinishedCheckpoint());
        Send(steps: 100);
        running[index] = Start(nextSavesConstantly);
        return isTorn;
    }

    private void AimAtCheckpoint()
    {
        if (IsAlone)
        {
            for (int tries = 0; tries < 100 && !SpinWait.SpinUntil(HasHotJournal, TimeSpan.FromMilliseconds(100)); tries++)
            {
                Send(StepsPerBurst);
            }
        }
        else
        {
            // With a slow broker, an instance spends half of its time between a checkpoint's chunks and its manifest.
            site.Cluster.Embedded?.DelayAnswers(TimeSpan.FromMilliseconds(200));
            Send(StepsPerBurst * random.Next(3, 7));
        }
    }

    // It finds a backlog, and is frozen again while it works through that.
    private async Task FreezeOne()
    {
        await WaitUntilCaughtUp();
        var victim = running[random.Next(running.Count)];
        victim.Instance.Process.Freeze();
        Send(steps: 600);
        victim.Instance.Process.Thaw();
        await Task.Delay(random.Next(5, 80));
        victim.Instance.Process.Freeze();
        running.Remove(victim);
        await (IsAlone ? Task.Delay(LongerThanASession) : WaitUntilCaughtUp());

        int losses = victim.Instance.Process.Errors.Count(IsLoss);
        victim.Instance.Process.Thaw();
        running.Add(victim);
        await Wait.Until("the frozen instance to learn of its loss", () => victim.Instance.Process.Errors.Count(IsLoss) > losses, () => site.Logs);

        static bool IsLoss(string line) => line.Contains("without a hand-over", StringComparison.Ordinal) || line.Contains("Handed over", StringComparison.Ordinal);
    }

    private async Task StopOne()
    {
        await WaitUntilCaughtUp();
        int leaving = random.Next(running.Count);
        Send(steps: 200);
        if (await running[leaving].Instance.Stop() != 0)
        {
            throw new InvalidOperationException($"An instance failed to drain.\n{running[leaving].Instance.Log}");
        }

        running.RemoveAt(leaving);
        Send(steps: 200);
        await (IsAlone ? Task.CompletedTask : WaitUntilCaughtUp());
        running.Add(Start(constantCheckpoints: true));
    }

    private async Task TakeBrokerDown()
    {
        if (site.Cluster.Embedded is not { } broker)
        {
            return;
        }

        await WaitUntilCaughtUp();
        Send(steps: 200);
        broker.GoDown();
        await Task.WhenAll(running.Select(member => member.Instance.WaitFor("the outage to be noticed", metrics => metrics.Sum("kafka_connected") == 0)));
        broker.ComeUp();
        Send(steps: 200);
    }

    private void Send(int steps)
    {
        if (sent.Count == 0)
        {
            sent.AddRange(Enumerable.Range(0, IdleSeries).SelectMany(i => Feed.Spread($"idle-{i}", i, (60, 1))).Select(reading => reading with { Time = reading.Time.AddHours(-1) }));
            site.Cluster.Produce(site.InputTopic, sent.Select((reading, i) => reading.In(i * Partitions / sent.Count)));
        }

        for (; steps > 0; steps -= StepsPerBurst)
        {
            Reading[] burst = [.. Enumerable.Range(0, StepsPerBurst * SeriesCount).Select(i => Next(series[i % SeriesCount]))];
            site.Cluster.Produce(site.InputTopic, burst.Select((reading, i) => reading.In(i % SeriesCount % Partitions)));
            sent.AddRange(burst);
        }

        static Reading Next(IEnumerator<Reading> readings) => readings.MoveNext() ? readings.Current : throw new InvalidOperationException("A series has ended.");
    }

    private Task WaitUntilCaughtUp() => Wait.Until(
        "every series to reach its last reading",
        async () =>
        {
            double last = ((sent.Count == 0 ? DateTime.UnixEpoch : sent[^1].Time) - DateTime.UnixEpoch).TotalSeconds;
            var scrapes = await Task.WhenAll(running.Select(member => member.Instance.Metrics()));
            return scrapes.All(metrics => metrics.Values("queue_depth_records").Count > 0 && metrics.Sum("sink_outbox_events") == 0)
                && scrapes.Sum(metrics => metrics.Values("last_observation_timestamp_seconds").Count(time => time == last)) == Math.Min(sent.Count, SeriesCount);
        },
        () => site.Logs);

    // SQLite blanks its journal's header when a transaction commits.
    private bool HasHotJournal()
    {
        if (!File.Exists(site.StatePath + "-journal"))
        {
            return false;
        }

        using var journal = File.OpenHandle(site.StatePath + "-journal", share: FileShare.ReadWrite | FileShare.Delete);
        Span<byte> header = stackalloc byte[28];
        return header[..RandomAccess.Read(journal, header, 0)].ContainsAnyExcept((byte)0);
    }

    private bool HasUnfinishedCheckpoint()
    {
        HashSet<(int, long)> Unfinished() =>
        [
            .. site.Cluster.Read(site.StateTopic).GroupBy(record => record.Partition.Value, (_, records) => records.Last())
                .Where(last => !Encoding.UTF8.GetString(last.Message.Key!).EndsWith("/manifest", StringComparison.Ordinal))
                .Select(last => (last.Partition.Value, last.Offset.Value)),
        ];

        // A living instance finishes its checkpoint between two readings.
        return Unfinished().Overlaps(Unfinished());
    }

    private sealed record Member(Instance Instance, bool SavesConstantly);
}
