using Microsoft.Extensions.Logging;
using Monitor.Host.Decoding;
using Monitor.Host.Monitors;
using Monitor.Sinks;
using Monitor.Sinks.Events;
using Monitor.Sinks.Prometheus;

namespace Monitor.Host.Partitions;

/// <summary>Counts and logs what is wrong with a monitor's input, over all of its partitions.</summary>
internal sealed partial class MonitorLog
{
    private static readonly string[] Labels = [.. Enum.GetValues<RejectReason>().Select(reason => reason.Label())];

    private static readonly string[] NoteLabels = [.. Enum.GetValues<ReadingNote>().Select(note => Spelling.Of(note))];

    private readonly string monitor;
    private readonly DaemonMetrics metrics;
    private readonly ILogger log;
    private readonly LogThrottle[] rejections;
    private readonly LogThrottle[] notes;
    private readonly LogThrottle warnings;
    private readonly LogThrottle scattering;
    private readonly Lock gate = new();
    private readonly Dictionary<string, int> partitionsBySeries = new(StringComparer.Ordinal);
    private int scattered;

    public MonitorLog(string monitor, DaemonMetrics metrics, TimeProvider time, ILogger log)
    {
        (this.monitor, this.metrics, this.log) = (monitor, metrics, log);
        rejections = [.. Labels.Select(_ => new LogThrottle(time))];
        notes = [.. NoteLabels.Select(_ => new LogThrottle(time, TimeSpan.FromHours(1)))];
        warnings = new LogThrottle(time);
        scattering = new LogThrottle(time, TimeSpan.FromMinutes(10));
        metrics.DeclareMonitor(monitor, Labels);
        Array.ForEach(NoteLabels, note => metrics.Noted(monitor, note, 0));
    }

    /// <summary>How many series are in more than one of this instance's partitions.</summary>
    public int ScatteredSeries => Volatile.Read(ref scattered);

    public void Rejected(RejectReason reason, string detail, RecordPlace place)
    {
        metrics.Rejected(monitor, Labels[(int)reason]);
        if (rejections[(int)reason].Allows(out long count))
        {
            string others = count > 1 ? $" {count - 1} more like it were not logged." : "";
            LogRejected(log, monitor, place.Topic, place.Partition, place.Offset, Labels[(int)reason], Spelling.Printable(detail.TrimEnd('.')), others);
        }
    }

    /// <summary>These are no faults and may go on all day, so the log only mentions each kind now and then.</summary>
    public void Noted(NoteCounts counts, SourcePartition source)
    {
        foreach (var (note, count) in counts.All)
        {
            metrics.Noted(monitor, NoteLabels[(int)note], count);
            if (notes[(int)note].Allows(out _))
            {
                string what = Spelling.Printable(counts.Describe(note));
                LogNoted(log, note == ReadingNote.Ungated ? LogLevel.Warning : LogLevel.Information, monitor, source.Topic, source.Partition, what);
            }
        }
    }

    /// <summary>Each partition's decoder gives the same warning.</summary>
    public void Warned(string warning, RecordPlace place)
    {
        if (warnings.Allows(out _))
        {
            LogWarned(log, monitor, place.Topic, place.Partition, place.Offset, Spelling.Printable(warning));
        }
    }

    /// <summary>A series has entered or left one partition.</summary>
    public void CountSeries(string series, bool entered)
    {
        lock (gate)
        {
            int before = partitionsBySeries.GetValueOrDefault(series);
            int after = partitionsBySeries[series] = before + (entered ? 1 : -1);
            if (after == 0)
            {
                partitionsBySeries.Remove(series);
            }

            scattered += (after > 1 ? 1 : 0) - (before > 1 ? 1 : 0);
            if (entered && after == 2 && scattering.Allows(out _))
            {
                LogScattered(log, monitor, Spelling.Printable(series));
            }
        }
    }

    [LoggerMessage(LogLevel.Warning, "Monitor {Monitor} skipped input at topic {Topic}, partition {Partition}, offset {Offset} ({Reason}): {Detail}.{Others}")]
    private static partial void LogRejected(ILogger logger, string monitor, string topic, int partition, long offset, string reason, string detail, string others);

    [LoggerMessage(Message = "In topic {Topic}, partition {Partition}, monitor {Monitor} {What} The metric sigmawatch_irregular_total counts these, and this is logged at most once an hour.")]
    private static partial void LogNoted(ILogger logger, LogLevel level, string monitor, string topic, int partition, string what);

    [LoggerMessage(LogLevel.Warning, "Monitor {Monitor} may misread topic {Topic}, partition {Partition}, offset {Offset}: {Warning}")]
    private static partial void LogWarned(ILogger logger, string monitor, string topic, int partition, long offset, string warning);

    [LoggerMessage(LogLevel.Warning, "Monitor {Monitor} gets the series '{Series}' in several partitions, and each sees only a part of it. "
        + "Have the producer key its records by series, or give the monitor a repartition_topic.")]
    private static partial void LogScattered(ILogger logger, string monitor, string series);
}
