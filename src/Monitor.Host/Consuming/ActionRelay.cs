using Confluent.Kafka;
using Monitor.Host.Kafka;
using Monitor.Host.Monitors;
using Monitor.Sinks.Kafka;

namespace Monitor.Host.Consuming;

/// <summary>
/// Carries actions to the other instances, and their answers back. Every instance reads the topic from its end: an action lasts by the checkpoint
/// of its partition, and whoever asks repeats it until that is written.
/// </summary>
internal sealed class ActionRelay(KafkaClients clients, string topic, OwnedPartitions owned, TimeProvider time) : IDisposable
{
    private const int FetchWaitMs = 500;

    private static readonly TimeSpan PollFor = TimeSpan.FromMilliseconds(200);
    private static readonly TimeSpan FirstPause = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(10);

    // An instance that has stood still must not carry out what was given up long ago. This leaves room for clocks that differ.
    private static readonly TimeSpan OldestRequest = TimeSpan.FromMinutes(2);

    private readonly TopicPartition place = new(topic, 0);
    private readonly RenewableProducer producer = new(clients, [], new() { ["message.timeout.ms"] = "3000", ["linger.ms"] = "1" });
    private volatile string? readFault = "it has not been read yet";
    private volatile string? writeFault;

    /// <summary>Raised on the listening thread.</summary>
    public Action<ActionAnswer>? Answered { get; set; }

    /// <summary>Why the topic cannot be used, or null.</summary>
    public string? Fault => (readFault ?? writeFault) is { } cause ? $"Other instances are reached through the topic {topic}, but {cause}." : null;

    public void Ask(OperatorAction action) => Send(new ActionMessage(clients.GroupId, Request: action));

    /// <summary>Blocks until it is stopped.</summary>
    public void Listen(CancellationToken stop)
    {
        using var reader = clients.Reader(FetchWaitMs);
        using var admin = new DependentAdminClientBuilder(reader.Handle).Build();
        for (var pause = FirstPause; !stop.WaitHandle.WaitOne(pause); pause = pause * 2 < LongestPause ? pause * 2 : LongestPause)
        {
            try
            {
                if (TopicFacts.Find(admin, topic) is var missing and not { IsError: false })
                {
                    readFault = missing?.Explain(topic) ?? "Kafka cannot be reached";
                    continue;
                }

                reader.Assign(new TopicPartitionOffset(place, Offset.End));
                readFault = null;
                while (!stop.IsCancellationRequested)
                {
                    Take(ActionMessage.Parse(reader.Consume(PollFor)?.Message?.Value));
                }
            }
            catch (KafkaException error)
            {
                readFault = error.Error.Explain(topic);
                reader.Unassign();
            }
        }
    }

    public void Dispose() => producer.Dispose();

    private void Take(ActionMessage? message)
    {
        if (message?.Group != clients.GroupId)
        {
            return;
        }

        if (message.Answer is { } answer)
        {
            Answered?.Invoke(answer);
        }
        else if (message.Request is { } action && time.GetUtcNow().UtcDateTime - action.Time < OldestRequest)
        {
            owned.Offer(action, (source, reached) => Send(new ActionMessage(clients.GroupId, Answer: new ActionAnswer(action.Id, source, reached))));
        }
    }

    private void Send(ActionMessage message)
    {
        if (readFault is null)
        {
            producer.Open();
            producer.Send(place, new() { Value = message.ToBytes() }, receipt => writeFault = receipt.Error.IsError ? receipt.Error.Explain(topic) : null);
        }
    }
}
