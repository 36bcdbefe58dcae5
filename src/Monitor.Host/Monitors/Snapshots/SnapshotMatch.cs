using Monitor.Host.Decoding;

namespace Monitor.Host.Monitors.Snapshots;

/// <summary>How well a snapshot fits the series that have come. An export and a topic often name their series differently.</summary>
/// <param name="Monitor">The monitor's name.</param>
/// <param name="Held">The series in the snapshot.</param>
/// <param name="Met">Those of them that are being watched.</param>
/// <param name="Started">Those of them that started from it. The others already had state of their own.</param>
/// <param name="Mismatch">A warning, if series have come and none is in the snapshot.</param>
internal sealed record SnapshotMatch(string Monitor, int Held, int Met, int Started, string? Mismatch)
{
    public static SnapshotMatch Of(MonitorOptions monitor, IEnumerable<TrackedSeries> watched)
    {
        var snapshot = monitor.Snapshot!;
        var (met, started, stranger) = (0, 0, default(string));
        foreach (var series in watched)
        {
            bool isHeld = snapshot.Contains(series.Name);
            met += isHeld ? 1 : 0;
            started += isHeld && series.IsFromSnapshot ? 1 : 0;
            stranger ??= isHeld ? null : series.Name;
        }

        string? mismatch = met > 0 || stranger is null ? null
            : snapshot.Names.FirstOrDefault() is { } held
                ? $"the snapshot has names such as {Excerpt.Of(held)}, and the input has names such as {Excerpt.Of(stranger)}. The names must be the same"
                : $"include and exclude leave no series of the snapshot, and the input has names such as {Excerpt.Of(stranger)}";
        return new SnapshotMatch(monitor.Name, snapshot.Names.Count, met, started, mismatch);
    }
}
