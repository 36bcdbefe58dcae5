using Monitor.Detectors.Streaming;
using Monitor.Host.Monitors;
using Monitor.Host.Upsets;
using Monitor.Sinks.Events;

namespace Monitor.Host.Page.Tuning;

/// <summary>An upset of a replay, in a few figures.</summary>
/// <param name="Latest">Its last event.</param>
/// <param name="Series">How many series it had.</param>
/// <param name="First">The member that moved first; null if several moved at once.</param>
/// <param name="Largest">The member that changed most.</param>
/// <param name="Paging">From its first page to its last.</param>
internal sealed record FoundUpset(AlertEvent Latest, int Series, Member? First, Member? Largest, TimeSpan Paging);

/// <summary>Finds the upsets of a replay, as the daemon would from its journal, and counts them.</summary>
/// <param name="groupOf">The group of a series, if it has one.</param>
internal sealed class UpsetTally(Func<string, SeriesGroup?> groupOf)
{
    // Later ones are only counted.
    private const int MostKept = 10_000;

    private readonly UpsetFinder finder = new();
    private readonly List<FoundUpset> kept = [];

    /// <summary>By date, once the replay is finished.</summary>
    public IReadOnlyList<FoundUpset> Upsets => kept;

    public long Count { get; private set; }

    /// <summary>The incidents in upsets.</summary>
    public long Members { get; private set; }

    /// <summary>How many fewer notifications there are than incidents.</summary>
    public long Saved { get; private set; }

    /// <summary>Returns the events of upsets that an event raises.</summary>
    public List<AlertEvent> Add(AlertEvent alert)
    {
        if (alert.Change.Status == EventStatus.Notice || groupOf(alert.Series) is not { } group)
        {
            return [];
        }

        var told = finder.Add(alert, alert.Incident, group);
        foreach (var over in told.Where(upset => upset.IsOver))
        {
            Note(over.View);
            finder.Forget(over);
        }

        return [.. told.Select(upset => upset.Latest)];
    }

    /// <summary>Returns the last events of the upsets that are still open.</summary>
    public List<AlertEvent> Finish()
    {
        List<AlertEvent> last = [.. finder.Finish().Select(upset => upset.Latest)];
        foreach (var upset in finder.Open)
        {
            Note(upset.View);
        }

        kept.Sort((a, b) => Nullable.Compare(a.Latest.Change.OpenedTime, b.Latest.Change.OpenedTime));
        return last;
    }

    private void Note(UpsetView upset)
    {
        var members = upset.Members;
        int covered = members.Count(member => member.IsCovered);
        (Count, Members, Saved) = (Count + 1, Members + members.Count, Saved + covered - 1);
        if (kept.Count < MostKept)
        {
            var paging = members.Max(member => member.PagedAt) - members.Min(member => member.PagedAt);
            kept.Add(new FoundUpset(upset.Latest, upset.SeriesCount, UpsetText.MovedTogether(members) ? null : members[0], UpsetText.Largest(members), paging));
        }
    }
}
