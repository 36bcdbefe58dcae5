using System.Text.Unicode;
using Monitor.Host.Decoding;
using Monitor.Sinks.Events;
using Monitor.Sinks.Kafka;

namespace Monitor.Host.Partitions;

/// <summary>Takes one partition's records to one monitor.</summary>
internal sealed class MonitorReader : IReadingReceiver, IDisposable
{
    private readonly MonitorState state;
    private readonly SourcePartition source;
    private readonly long sourceHash;
    private readonly PipelineContext context;
    private readonly MonitorLog log;
    private readonly IMessageDecoder decoder;
    private readonly List<AlertEvent> events = [];
    private readonly PendingWrites pending;
    private Origin origin;
    private (RejectReason Reason, string Detail)? firstFault;

    public MonitorReader(MonitorState state, SourcePartition source, PipelineContext context, PendingWrites pending)
    {
        (this.state, this.source, this.context, this.pending) = (state, source, context, pending);
        sourceHash = RelayedReading.SourceOf(source.Topic, source.Partition);
        log = context.MonitorLogs[Name];
        decoder = state.Route.Monitor.Messages.CreateDecoder();
        (state.Table.Source, state.Table.MembershipChanged) = (source, log.CountSeries);
        CountAllSeries(entered: true);
    }

    private string Name => state.Route.Monitor.Name;

    /// <exception cref="DecoderUnavailableException">The record was not taken, and must be offered again.</exception>
    public void Read(in RawMessage record, bool isTombstone, long offset, int epoch)
    {
        if (offset < state.NextOffset)
        {
            return;
        }

        (origin, firstFault) = (new Origin(epoch, offset, 0), null);
        if (isTombstone)
        {
            Reject(RejectReason.Tombstone, "the record has no value");
        }
        else if (state.Role == TopicRole.Gather)
        {
            Gather(record);
        }
        else
        {
            if (state.Role == TopicRole.Scatter)
            {
                context.SideTopics.Require(state.Route.RepartitionTopic!);
            }

            decoder.Decode(record, this);
        }

        state.Table.EndRecord(events);
        state.NextOffset = offset + 1;
        if (firstFault is var (reason, detail) && state.Route.DeadLetterTopic is { } topic)
        {
            var headers = SourceHeaders.Of(source.At(offset)).With("monitor", Name).With("reason", reason.Label()).With("detail", detail);
            context.SideTopics.DeadLetter(topic, record, isTombstone, headers, pending);
        }
    }

    public void Accept(ReadOnlySpan<byte> series, double value, DateTime? time)
    {
        if (state.Role == TopicRole.Scatter)
        {
            context.SideTopics.Relay(state.Route.RepartitionTopic!, series, new RelayedReading(sourceHash, origin, value, time), pending);
            origin = origin with { Ordinal = origin.Ordinal + 1 };
        }
        else if (state.Table.Enqueue(series, value, time, origin.Offset, events) is { } reason)
        {
            Reject(reason, state.Table.Explain(reason));
        }
    }

    public void Reject(RejectReason reason, string detail)
    {
        firstFault ??= (reason, detail);
        log.Rejected(reason, detail, source.At(origin.Offset));
    }

    public void Warn(string warning) => log.Warned(warning, source.At(origin.Offset));

    /// <summary>Analyses what it has read, publishes its counts, and adds its events to the others.</summary>
    public void Flush(List<AlertEvent> all)
    {
        state.Table.Flush(events);
        all.AddRange(events);
        events.Clear();
        var tally = state.Table.TakeTally();
        context.Metrics.Observed(Name, tally.Accepted, tally.Late, tally.Equal);
        log.Noted(state.Table.Notes, source);
        state.Table.Notes.Clear();
        if (state.Route.Monitor.Snapshot is not null)
        {
            context.Metrics.AlreadyLearnt(Name, tally.AlreadyLearnt);
        }

        state.HeardAt = tally.Accepted + tally.AlreadyLearnt > 0 ? context.Time.GetUtcNow().UtcDateTime : state.HeardAt;
    }

    public void Dispose()
    {
        CountAllSeries(entered: false);
        (decoder as IDisposable)?.Dispose();
    }

    private void Gather(in RawMessage record)
    {
        if (RelayedReading.Parse(record.Value) is not { } reading || record.Key.Length is 0 or > MessageLimits.NameBytes || !Utf8.IsValid(record.Key))
        {
            Reject(RejectReason.Malformed, "sigmawatch did not write this record of its repartition topic");
        }
        else if (state.IsNew(reading))
        {
            Accept(record.Key, reading.Value, reading.Time);
        }
    }

    private void CountAllSeries(bool entered)
    {
        foreach (var series in state.Table.Series)
        {
            log.CountSeries(series.Name, entered);
        }
    }
}
