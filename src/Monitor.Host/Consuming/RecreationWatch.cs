using Confluent.Kafka;
using Monitor.Host.Kafka;
using Monitor.Host.Partitions;
using Monitor.Sinks.Events;

namespace Monitor.Host.Consuming;

/// <summary>Notices a topic that was created again, which its offsets do not show once it has grown past the old one. It never blocks the consumer's thread.</summary>
internal sealed class RecreationWatch(IAdminClient admin, TimeProvider time)
{
    private static readonly TimeSpan AskEvery = TimeSpan.FromSeconds(10);

    private Dictionary<string, Task<string?>> questions = [];
    private long? askedAt;

    /// <summary>Answers that were asked for before a partition was opened say nothing about it.</summary>
    public void StartOver() => (questions, askedAt) = ([], null);

    /// <summary>The partitions whose topic has another id than their state. A state without an id is given its topic's.</summary>
    public List<SourcePartition> Find(IEnumerable<PartitionWorker> workers)
    {
        if (questions.Count == 0 && (askedAt is not { } last || time.GetElapsedTime(last) >= AskEvery))
        {
            askedAt = time.GetTimestamp();
            questions = workers.Select(worker => worker.Source.Topic).Distinct().ToDictionary(topic => topic, topic => TopicFacts.AskIdAsync(admin, topic));
        }

        if (questions.Count == 0 || !questions.Values.All(question => question.IsCompleted))
        {
            return [];
        }

        var ids = questions.ToDictionary(question => question.Key, question => question.Value.GetAwaiter().GetResult());
        questions = [];
        return [.. workers.Where(worker => ids.GetValueOrDefault(worker.Source.Topic) is { Length: > 0 } id && !Adopts(worker, id)).Select(worker => worker.Source)];
    }

    private static bool Adopts(PartitionWorker worker, string id)
    {
        if (worker.State.TopicId == "")
        {
            using var _ = worker.Gate.Enter();
            worker.State.TopicId = id;
        }

        return worker.State.TopicId == id;
    }
}
