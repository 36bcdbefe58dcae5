using Monitor.Detectors.Streaming;
using Monitor.Host.Monitors;
using Monitor.Host.Monitors.Snapshots;

namespace Monitor.Host.Commands.Learn;

/// <summary>What is said of a series that was learnt.</summary>
internal sealed record LearntSeries(string Name, SeriesAge Age, bool IsYoung, bool EndsInIncident);

/// <summary>The series that the files so far have taught. It is the snapshot from which the next file's series go on.</summary>
internal sealed class LearntHistory : ISnapshot
{
    // A series pages most until it has met its weekly habits a few times.
    private static readonly TimeSpan Youth = TimeSpan.FromDays(28);
    private static readonly Extent YouthWithoutTimes = Extent.OfCount(10_000);

    private readonly OrderedDictionary<string, (SavedSeries Saved, LearntSeries Facts)> series = [];
    private readonly MonitorOptions monitor;

    /// <param name="monitor">Its snapshot, if that is open, is where the learning starts.</param>
    public LearntHistory(MonitorOptions monitor)
    {
        this.monitor = monitor with { Snapshot = this };
        foreach (var saved in monitor.Snapshot?.Names.Select(name => monitor.Snapshot.Find(name)!) ?? [])
        {
            using var state = saved.OpenState();
            series[saved.Name] = (saved, FactsOf(TrackedSeries.Restore(state, name => monitor.For(name), saved.Format)));
        }
    }

    public ulong Id => 0;

    public IReadOnlyCollection<string> Names => series.Keys;

    public IEnumerable<LearntSeries> Series => series.Values.Select(entry => entry.Facts);

    /// <summary>The series that stopped for longer than <c>forget_after</c>, as the daemon would have forgotten them too.</summary>
    public HashSet<string> Forgotten { get; } = [];

    public bool Contains(string name) => series.ContainsKey(name);

    public SavedSeries? Find(string name) => series.TryGetValue(name, out var entry) ? entry.Saved : null;

    public SeriesTable NewTable() => new(monitor)
    {
        MembershipChanged = (name, admitted) =>
        {
            if (!admitted)
            {
                series.Remove(name);
                Forgotten.Add(name);
            }
        },
    };

    /// <summary>No value of the table may be queued.</summary>
    public void Keep(SeriesTable table)
    {
        foreach (var tracked in table.Series)
        {
            // Nobody has heard of what is open. A silence is dropped, since the series will have ended it by the time that it is met, and so is a part outside its limits.
            tracked.Silence?.Settle(ResolveReason.Expired, tracked.PreviousTime, []);
            tracked.Limits?.End(ResolveReason.Expired, []);
            (tracked.IsWithheld, tracked.Seam) = (true, null);
            series[tracked.Name] = (SavedSeries.Of(tracked), FactsOf(tracked));
            Forgotten.Remove(tracked.Name);
        }
    }

    private static LearntSeries FactsOf(TrackedSeries tracked)
    {
        var youth = tracked.Options.PageAfter ?? (tracked.Age.Duration is null ? YouthWithoutTimes : Extent.OfDuration(Youth));
        bool isYoung = tracked.Detector.Status.State == SeriesState.WarmingUp || !tracked.Age.HasReached(youth);
        return new LearntSeries(tracked.Name, tracked.Age, isYoung, tracked.OpenChanges.Count > 0);
    }
}
