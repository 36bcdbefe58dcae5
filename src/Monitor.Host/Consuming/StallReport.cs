using Microsoft.Extensions.Logging;
using Monitor.Host.Kafka;
using Monitor.Sinks.Events;

namespace Monitor.Host.Consuming;

/// <summary>Says once which partitions cannot be read and why, and when they can again.</summary>
internal sealed partial class StallReport(ConnectionWatch connection, ILogger log)
{
    private readonly HashSet<SourcePartition> reported = [];

    /// <param name="stalled">The partitions that cannot be read, with their causes.</param>
    /// <param name="isOpening">Others are still being opened.</param>
    /// <param name="isRead">Whether a partition is open, and records or its end have come since.</param>
    public void Update(IReadOnlyList<(SourcePartition Source, string Cause)> stalled, bool isOpening, Func<SourcePartition, bool> isRead)
    {
        connection.OnPartitionProblem(stalled is [var (source, cause), ..] ? $"{source} cannot be read: {cause}" : isOpening ? "loading state" : null);

        // An outage of the whole cluster has its own line.
        foreach (var alike in stalled.Where(stall => connection.IsConnected && reported.Add(stall.Source)).GroupBy(stall => stall.Cause, stall => stall.Source))
        {
            LogStalled(log, Describe(alike), alike.Key);
        }

        if (reported.Count > 0 && reported.Where(isRead).ToList() is [_, ..] recovered)
        {
            reported.ExceptWith(recovered);
            string partitions = Describe(recovered);
            LogRecovered(log, partitions);
        }
    }

    public void Forget(IEnumerable<SourcePartition> partitions) => reported.ExceptWith(partitions);

    public static string Describe(IEnumerable<SourcePartition> partitions) => string.Join("; ", partitions.GroupBy(partition => partition.Topic)
        .Select(topic => $"{topic.Key} [{string.Join(", ", topic.Select(partition => partition.Partition).Order())}]"));

    [LoggerMessage(LogLevel.Warning, "Cannot read {Partitions}: {Cause}. Trying again until that changes.")]
    private static partial void LogStalled(ILogger logger, string partitions, string cause);

    [LoggerMessage(LogLevel.Information, "Can read {Partitions} again.")]
    private static partial void LogRecovered(ILogger logger, string partitions);
}
