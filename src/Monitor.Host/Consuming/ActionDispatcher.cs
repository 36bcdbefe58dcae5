using System.Collections.Concurrent;
using Confluent.Kafka;
using Monitor.Host.Monitors;
using Monitor.Host.Partitions;
using Monitor.Sinks.Events;
using Monitor.Sinks.Kafka;

namespace Monitor.Host.Consuming;

/// <param name="Reached">The series for which the action is stored.</param>
/// <param name="Problem">Why others may be missing; null when none is.</param>
internal sealed record ActionOutcome(int Reached, string? Problem = null);

/// <summary>Offers an action again and again, here and to the other instances, until each partition of its monitor has stored it.</summary>
internal sealed class ActionDispatcher
{
    private const int MostAtOnce = 64;

    // Outlasts the hand-over from a killed instance.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(20);
    private static readonly TimeSpan OfferEvery = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LookEvery = TimeSpan.FromMilliseconds(20);

    private readonly ConcurrentDictionary<Guid, ConcurrentDictionary<SourcePartition, int>> waiting = [];
    private readonly OwnedPartitions owned;
    private readonly ActionRelay? relay;
    private readonly KafkaClients clients;
    private readonly TimeProvider time;

    public ActionDispatcher(OwnedPartitions owned, ActionRelay? relay, KafkaClients clients, TimeProvider time)
    {
        (this.owned, this.relay, this.clients, this.time) = (owned, relay, clients, time);
        relay?.Answered = answer => waiting.GetValueOrDefault(answer.Id)?.TryAdd(answer.Source, answer.Reached);
    }

    public async Task<ActionOutcome> DispatchAsync(OperatorAction action, MonitorRoute route, IReadOnlySet<string> ownTopics, CancellationToken cancellation)
    {
        if (waiting.Count >= MostAtOnce)
        {
            return new ActionOutcome(0, "Too many actions are waiting.");
        }

        var answers = waiting[action.Id] = [];
        try
        {
            // A series that is here needs neither the broker nor another instance.
            bool isHere = action.IsExact && owned.Find(action.Monitor, action.Series!) is not null;
            List<SourcePartition>? expected = null;
            for (long start = time.GetTimestamp(), round = 0; time.GetElapsedTime(start) < Patience; await Task.Delay(LookEvery, time, cancellation))
            {
                if ((action.IsExact && answers.Values.Sum() > 0) || expected?.TrueForAll(answers.ContainsKey) == true)
                {
                    return new ActionOutcome(answers.Values.Sum());
                }

                if (time.GetElapsedTime(start) >= OfferEvery * round)
                {
                    var here = owned.Offer(action, (source, reached) => answers.TryAdd(source, reached));
                    expected ??= isHere && round == 0 ? null : await Task.Run(() => PartitionsOf(route, ownTopics), cancellation);
                    round = (long)(time.GetElapsedTime(start) / OfferEvery) + 1;
                    if (expected?.Except(here).Except(answers.Keys).Any() == true)
                    {
                        relay?.Ask(action);
                    }
                }
            }

            return new ActionOutcome(answers.Values.Sum(), Explain(expected?.Except(answers.Keys).ToList()));
        }
        finally
        {
            waiting.TryRemove(action.Id, out _);
        }
    }

    private string Explain(List<SourcePartition>? missing) => missing is null
        ? "Kafka cannot be reached."
        : $"There is no word from {StallReport.Describe(missing)}, which may be catching up, changing hands or unable to save. {relay?.Fault}".TrimEnd();

    // Null while no broker answers.
    private List<SourcePartition>? PartitionsOf(MonitorRoute route, IReadOnlySet<string> ownTopics)
    {
        try
        {
            using var reader = clients.Reader();
            using var admin = new DependentAdminClientBuilder(reader.Handle).Build();
            return
            [
                .. admin.GetMetadata(KafkaClients.Patience).Topics.Where(topic => route.RoleFor(topic.Topic, ownTopics) is TopicRole.Direct or TopicRole.Gather)
                    .SelectMany(topic => topic.Partitions.Select(partition => new SourcePartition(topic.Topic, partition.PartitionId))),
            ];
        }
        catch (KafkaException)
        {
            return null;
        }
    }
}
