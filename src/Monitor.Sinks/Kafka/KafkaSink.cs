using System.Text;
using Confluent.Kafka;
using Monitor.Sinks.Events;

namespace Monitor.Sinks.Kafka;

/// <summary>Writes events to a topic, keyed by series. All events of an input partition go to one partition, where they can be found again.</summary>
internal sealed class KafkaSink(KafkaClients clients, string topicName) : IEventLog, IDisposable
{
    private const string GroupHeader = "source.group";

    // Together well within a group's session timeout, so that an instance that is cut off gives its events up before it loses their partition.
    private static readonly TimeSpan AskAfter = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan AnswerWithin = TimeSpan.FromSeconds(2);

    private readonly KafkaTopic topic = new(clients, topicName);
    private IProducer<byte[]?, byte[]?>? producer = Connect(clients);

    public async Task<Delivery> DeliverAsync(IReadOnlyList<AlertEvent> events, CancellationToken cancellation)
    {
        int delivered = 0;
        try
        {
            producer ??= Connect(clients);
            foreach (var (partition, sending) in events.Select(Send).ToList())
            {
                await AwaitAcknowledgementAsync(partition, sending, cancellation);
                delivered++;
            }

            return new Delivery(delivered);
        }
        catch (Exception error) when (error is KafkaException or IOException)
        {
            return new Delivery(delivered, new DeliveryFailure(error is KafkaException kafka ? topic.Unreachable(kafka.Error).Message : error.Message));
        }
        finally
        {
            // What is still queued must not arrive later, after this instance or the next owner has found it missing and sent it again.
            if (delivered < events.Count)
            {
                producer?.Dispose();
                producer = null;
            }
        }
    }

    public LogMark End(SourcePartition source)
    {
        int partition = topic.PartitionFor(source.Partition);
        return new LogMark(topicName, partition, topic.Watermarks(partition).High);
    }

    public IEnumerable<string> IdsSince(LogMark? mark, SourcePartition source, CancellationToken cancellation)
    {
        // They differ after the events topic has gained partitions.
        int current = topic.PartitionFor(source.Partition);
        int marked = mark?.Log == topicName && mark.Partition < topic.PartitionCount() ? mark.Partition : current;
        foreach (int partition in new[] { marked, current }.Distinct())
        {
            var log = topic.Watermarks(partition);
            long from = mark?.Log == topicName && mark.Partition == partition && mark.Position <= log.High ? Math.Max(mark.Position, log.Low) : log.Low;
            foreach (var record in topic.Read(partition, from, log.High, cancellation))
            {
                var headers = record.Message.Headers;
                if (headers.AreFrom(source) && headers.Text(GroupHeader) == clients.GroupId && EventJson.IdOf(record.Message.Value) is { } id)
                {
                    yield return id;
                }
            }
        }
    }

    public void Dispose()
    {
        producer?.Dispose();
        topic.Dispose();
    }

    // Longer than the 30 s for which a leader waits for a dead follower.
    private static IProducer<byte[]?, byte[]?> Connect(KafkaClients clients) => clients.Producer(new() { ["message.timeout.ms"] = "60000", ["linger.ms"] = "1" });

    // A leader that answers but has not acknowledged may hold the event where no reader sees it yet. Only the same producer can send it again safely.
    private async Task AwaitAcknowledgementAsync(int partition, Task sending, CancellationToken cancellation)
    {
        while (true)
        {
            try
            {
                await sending.WaitAsync(AskAfter, cancellation);
                return;
            }
            catch (TimeoutException)
            {
                topic.Watermarks(partition, AnswerWithin);
            }
        }
    }

    private (int Partition, Task Sending) Send(AlertEvent alert)
    {
        var source = alert.Source ?? throw new ArgumentException("An event for a topic must come from a record.", nameof(alert));
        int partition = topic.PartitionFor(source.Partition);
        return (partition, producer!.ProduceAsync(new TopicPartition(topicName, partition), new Message<byte[]?, byte[]?>
        {
            Key = Encoding.UTF8.GetBytes(alert.Series),
            Value = EventJson.ToUtf8(alert),
            Headers = SourceHeaders.Of(source).With(GroupHeader, clients.GroupId),
        }));
    }
}
