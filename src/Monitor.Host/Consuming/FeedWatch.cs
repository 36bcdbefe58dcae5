using Monitor.Host.Monitors;
using Monitor.Host.Partitions;
using Monitor.Sinks.Fleet;

namespace Monitor.Host.Consuming;

/// <summary>Finds the monitors whose whole feed has stopped. No event time passes then, so the clock decides, and the finding is no event.</summary>
/// <param name="owned">The partitions.</param>
/// <param name="isReady">Whether the instance can read all that it should.</param>
/// <param name="time">The clock.</param>
internal sealed class FeedWatch(OwnedPartitions owned, Func<bool> isReady, TimeProvider time)
{
    // After an outage of Kafka the producers need a moment too.
    private static readonly TimeSpan LongestFirstLook = TimeSpan.FromMinutes(1);

    private readonly Lock gate = new();
    private Dictionary<string, Finding> findings = [];

    /// <summary>Each monitor that has series here and a duration for <c>silent_after</c>. Safe on any thread.</summary>
    public IReadOnlyList<FeedStatus> Look(IEnumerable<MonitorOptions> monitors)
    {
        lock (gate)
        {
            var now = time.GetUtcNow().UtcDateTime;
            findings = monitors.Select(monitor => monitor.FeedSilentAfter is { } limit ? Judge(monitor.Name, limit, now) : null)
                .OfType<Finding>().ToDictionary(finding => finding.Status.Monitor);
            return [.. findings.Values.Select(finding => finding.Status)];
        }
    }

    private static T Read<T>(PartitionFeed feed, string monitor, Func<MonitorState, T> read)
    {
        using var _ = feed.Worker.Gate.Enter();
        return read(feed.Worker.State.Find(monitor)!);
    }

    private Finding? Judge(string monitor, TimeSpan limit, DateTime now)
    {
        var before = findings.GetValueOrDefault(monitor);
        List<PartitionFeed> feeds = [.. owned.Feeds.Where(feed => feed.Worker.State.Find(monitor) is not null)];
        var heardAt = feeds.Max(feed => Read(feed, monitor, state => state.HeardAt));
        if (!isReady() || !feeds.TrueForAll(feed => feed.IsBeingRead && feed.Worker.Actions.IsPastReplay && !feed.Worker.IsHeldUp))
        {
            // Losing sight of a silent feed does not end its silence.
            return before is null ? null : before with { Status = heardAt > before.Status.SilentSince ? new FeedStatus(monitor, null) : before.Status, InSightSince = null };
        }

        if (heardAt is null)
        {
            return null;
        }

        var (inSightSince, excusedAt) = (before?.InSightSince ?? now, before?.ExcusedAt);
        bool isSure = before?.Status.SilentSince is not null || now - inSightSince >= (limit < LongestFirstLook ? limit : LongestFirstLook);
        bool IsExpected(TrackedSeries series) => series.MutedUntil is null && series.Maintenance?.Contains(now) != true && series.Options.Silence is not null;
        bool isOverdue = now - heardAt >= limit;
        if (isOverdue && !feeds.Exists(feed => Read(feed, monitor, state => state.Table.Series.Any(IsExpected))))
        {
            excusedAt = now;
        }

        // After a mute the feed has its time again to start up.
        bool isSilent = isSure && isOverdue && !(now - excusedAt < limit);
        return new Finding(new FeedStatus(monitor, isSilent ? heardAt : null), inSightSince, excusedAt);
    }

    private sealed record Finding(FeedStatus Status, DateTime? InSightSince, DateTime? ExcusedAt);
}
