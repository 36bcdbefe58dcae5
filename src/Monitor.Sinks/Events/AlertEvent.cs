using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using Monitor.Detectors.Streaming;

namespace Monitor.Sinks.Events;

/// <summary>A detector's event with its place and identity: what every sink receives.</summary>
internal sealed record AlertEvent(string Monitor, string Series, ChangeEvent Change)
{
    private const int IdBytes = 12;

    /// <summary>The record that raised the event; null when it came from a file.</summary>
    public RecordPlace? Source { get; init; }

    /// <summary>The comment of the action that ended the incident.</summary>
    public string? Comment { get; init; }

    /// <summary>Null unless it is the event of an upset, whose <see cref="Series"/> is the name of a group.</summary>
    public UpsetFacts? Upset { get; init; }

    // The time tells apart two lives of a series that was forgotten in between.
    public string Incident => Digest(
        $"{Monitor}\0{Series}\0{Spelling.Of(Change.Kind)}\0{Spelling.Of(Change.Direction)}\0{Change.OpenedIndex}\0{Change.OpenedTime?.Ticks}{Upset?.Opener}");

    public string Id => IdWithin(Incident);

    /// <summary>The series whose severity, labels and runbook hold for it.</summary>
    public string LabelledAs => Upset is null ? Series : Upset.LabelledAs ?? Upset.Members[0].Series;

    public string Summary => EventSummary.Of(Series, Change);

    /// <summary>The <see cref="Id"/>, for a caller that has worked out the <see cref="Incident"/> already.</summary>
    public string IdWithin(string incident) => Digest($"{incident}\0{Spelling.Of(Change.Status)}\0{Change.DetectedIndex}");

    private static string Digest(FormattableString parts) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(parts.ToString(CultureInfo.InvariantCulture))), 0, IdBytes);
}

internal readonly record struct RecordPlace(string Topic, int Partition, long Offset)
{
    public override string ToString() => $"topic {Topic}, partition {Partition}, offset {Offset}";
}

internal readonly record struct SourcePartition(string Topic, int Partition)
{
    public RecordPlace At(long offset) => new(Topic, Partition, offset);

    public override string ToString() => $"topic {Topic}, partition {Partition}";
}
