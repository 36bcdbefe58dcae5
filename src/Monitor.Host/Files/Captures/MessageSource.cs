using System.Text;
using Monitor.Host.Decoding;
using Monitor.Host.Files.Readings;
using Monitor.Host.Files.Text;

namespace Monitor.Host.Files.Captures;

/// <summary>The readings of captured messages, through the daemon's own decoder.</summary>
internal sealed class MessageSource(IRecordSource records, MessageOptions options, string topic, Findings findings) : IReadingSource, IReadingReceiver
{
    private readonly CaptureDecoder decoder = new(options);
    private readonly char[] name = new char[MessageLimits.NameBytes];
    private List<FileReading> readings = [];
    private bool wasAnswered;

    public bool Fill(List<FileReading> batch)
    {
        readings = batch;
        while (batch.Count < IReadingSource.BatchLength)
        {
            if (!records.TryRead(out var record))
            {
                return false;
            }

            wasAnswered = false;
            if (KcatEnvelope.TryOpen(record) is not { } envelope)
            {
                decoder.Decode(new RawMessage(topic, [], record, null), this);
            }
            else if (envelope.Payload is null)
            {
                Reject(RejectReason.Tombstone, "the record has no value");
            }
            else
            {
                decoder.Decode(new RawMessage(envelope.Topic, envelope.Key, envelope.Payload, envelope.Timestamp), this);
            }

            if (!wasAnswered)
            {
                findings.Skipped.Add(("message that is filtered out or empty", "messages that are filtered out or empty"), records.Line);
            }
        }

        return true;
    }

    public void Accept(ReadOnlySpan<byte> series, double value, DateTime? time)
    {
        wasAnswered = true;
        if (findings.Series.Find(name.AsSpan(0, Encoding.UTF8.GetChars(series, name)), records.Line, findings.Skipped) is { } found)
        {
            readings.Add(new FileReading(found.Index, value, time?.Ticks ?? 0, records.Line));
        }
    }

    public void Reject(RejectReason reason, string detail)
    {
        wasAnswered = true;
        findings.Skipped.Add(reason, records.Line)?.Explain(detail);
    }

    public void Warn(string warning) => findings.Warnings.Add($"on line {records.Line}, {warning}");

    public void Dispose() => records.Dispose();
}
