using System.Diagnostics;
using System.Globalization;
using System.Text;
using Confluent.Kafka;
using Monitor.Sinks.Events;

namespace Monitor.Sinks.Kafka;

/// <summary>Writes events to a topic, keyed by series. All events of an input partition go to one partition, where they can be found again.</summary>
internal sealed class KafkaSink(KafkaClients clients, string topicName) : IEventLog, IDisposable
{
    private const string GroupHeader = "source.group";

    // Enough to look past the markers of transactions, and past the events of an instance whose clock is behind.
    private const int RecordsBeforeMark = 32;

    private static readonly TimeSpan AnswerWithin = TimeSpan.FromSeconds(2);

    // Longer than the 30 s for which a leader waits for a dead follower.
    private static readonly TimeSpan LongestHidden = TimeSpan.FromMinutes(1);

    private readonly KafkaTopic topic = new(clients, topicName);

    // An event that is queued when the process freezes must have expired when it wakes.
    private readonly PartitionProducers producers = new(clients, topicName, new()
    {
        ["message.timeout.ms"] = ((int)clients.Lease.Length.TotalMilliseconds).ToString(CultureInfo.InvariantCulture),
        ["linger.ms"] = "1",
    });

    // The events that a leader may hold where no reader sees them yet. At most one delivery a partition.
    private readonly Dictionary<SourcePartition, (HashSet<string> Ids, long Since)> unconfirmed = [];

    /// <summary>The events are those of one input partition.</summary>
    public async Task<Delivery> DeliverAsync(IReadOnlyList<AlertEvent> events, CancellationToken cancellation)
    {
        var source = new SourcePartition(PlaceOf(events[0]).Topic, PlaceOf(events[0]).Partition);
        if (unconfirmed.TryGetValue(source, out var doubt) && Stopwatch.GetElapsedTime(doubt.Since) < LongestHidden && events.Any(alert => doubt.Ids.Contains(alert.Id)))
        {
            return new Delivery(0, new DeliveryFailure($"the topic {topicName} has not confirmed events that it may hold"));
        }

        try
        {
            unconfirmed.Remove(source);
            int partition = topic.PartitionFor(source.Partition);
            var receipts = await SendAsync(producers.For(source), new TopicPartition(topicName, partition), events, cancellation);
            int failed = Array.FindIndex(receipts, receipt => receipt.Error.IsError);
            if (failed < 0)
            {
                return new Delivery(events.Count);
            }

            NoteUnconfirmed(source, partition, [.. events.Where((_, i) => receipts[i].Status == PersistenceStatus.PossiblyPersisted).Select(alert => alert.Id)]);
            return new Delivery(clients.UsesTransactions ? 0 : failed, new DeliveryFailure(topic.Unreachable(receipts[failed].Error).Message));
        }
        catch (Exception error) when (error is KafkaException or IOException or TimeoutException)
        {
            return new Delivery(0, new DeliveryFailure(error is KafkaException kafka ? topic.Unreachable(kafka.Error).Message : error.Message));
        }
    }

    public LogMark End(SourcePartition source)
    {
        Claim(source);
        int partition = topic.PartitionFor(source.Partition);
        return new LogMark(topicName, partition, topic.Watermarks(partition).High) { Time = DateTime.UtcNow };
    }

    public IEnumerable<string> IdsSince(LogMark? mark, SourcePartition source, CancellationToken cancellation)
    {
        Claim(source);

        // They differ after the events topic has gained partitions.
        int current = topic.PartitionFor(source.Partition);
        int marked = mark?.Log == topicName && mark.Partition < topic.PartitionCount() ? mark.Partition : current;
        foreach (int partition in new[] { marked, current }.Distinct())
        {
            var log = topic.Watermarks(partition);
            long from = mark?.Log == topicName && mark.Partition == partition && StillHolds(mark, log, cancellation) ? mark.Position : log.Low;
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

    public void Release(SourcePartition source) => producers.Release(source);

    public void Dispose()
    {
        producers.Dispose();
        topic.Dispose();
    }

    private static RecordPlace PlaceOf(AlertEvent alert) => alert.Source ?? throw new ArgumentException("An event for a topic must come from a record.", nameof(alert));

    // A topic that was created again, or that lost its tail, may have grown past the mark since. Its id would show only the first of these.
    private bool StillHolds(LogMark mark, WatermarkOffsets log, CancellationToken cancellation)
    {
        if (mark.Position <= log.Low || mark.Position > log.High)
        {
            return false;
        }

        if (mark.Time is not { } taken)
        {
            return true;
        }

        var before = topic.Read(mark.Partition, Math.Max(log.Low, mark.Position - RecordsBeforeMark), mark.Position, cancellation).ToList();
        return before.Count > 0 && before.TrueForAll(record => record.Message.Timestamp.UtcDateTime <= taken);
    }

    // Before the log is read, so that a fenced owner cannot add to it afterwards.
    private void Claim(SourcePartition source)
    {
        try
        {
            producers.For(source).Open();
        }
        catch (KafkaException error)
        {
            throw topic.Unreachable(error.Error);
        }
    }

    // Only a leader that still answers can be waiting for its followers.
    private void NoteUnconfirmed(SourcePartition source, int partition, HashSet<string> ids)
    {
        if (ids.Count > 0 && !clients.UsesTransactions)
        {
            topic.Watermarks(partition, AnswerWithin);
            unconfirmed[source] = (ids, Stopwatch.GetTimestamp());
        }
    }

    private async Task<Receipt[]> SendAsync(RenewableProducer producer, TopicPartition to, IReadOnlyList<AlertEvent> events, CancellationToken cancellation)
    {
        bool isSettled = false;
        try
        {
            // A transactional producer is opened by a claim alone.
            if (!producer.IsTransactional)
            {
                producer.Open();
            }

            producer.Begin();
            var receipts = await Task.WhenAll([.. events.Select(Send)]).WaitAsync(clients.Lease.Length + KafkaClients.Patience, cancellation);
            bool haveAllArrived = receipts.All(receipt => !receipt.Error.IsError);
            if (haveAllArrived)
            {
                producer.Commit();
            }

            isSettled = haveAllArrived || !producer.IsTransactional;
            return receipts;
        }
        finally
        {
            // What is still queued must not arrive later, after this instance or the next owner has found it missing and sent it again.
            if (!isSettled)
            {
                producer.Discard();
            }
        }

        Task<Receipt> Send(AlertEvent alert)
        {
            var message = new Message<byte[]?, byte[]?>
            {
                Key = Encoding.UTF8.GetBytes(alert.Series),
                Value = EventJson.ToUtf8(alert),
                Headers = SourceHeaders.Of(PlaceOf(alert)).With(GroupHeader, clients.GroupId),
            };
            clients.Lease.ThrowIfLapsed();
            return producer.SendAsync(to, message);
        }
    }
}
