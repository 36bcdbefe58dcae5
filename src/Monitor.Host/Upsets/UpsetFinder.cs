using Monitor.Detectors.Streaming;
using Monitor.Host.Monitors;
using Monitor.Sinks.Events;

namespace Monitor.Host.Upsets;

/// <summary>
/// Finds upsets. It is a pure fold over events: the same events in the same order give the same upsets, in <c>replay</c> and on every instance.
/// </summary>
internal sealed class UpsetFinder
{
    // Pages that are in no upset are kept by count and not by age, since a partition that lags brings their company much later.
    private const int MostLonePages = 50_000;

    // Upsets end with their incidents and are then forgotten. This only bounds those whose endings were lost, as with a deleted state.
    private const int MostMembers = 1_000_000;

    private readonly Dictionary<(string Monitor, string Name), Group> groups = [];
    private readonly Dictionary<string, Upset> upsetsByMember = [];
    private readonly Dictionary<string, LonePage> loneByIncident = [];
    private readonly Queue<LonePage> loneByArrival = [];
    private long arrivals;

    public IEnumerable<Upset> Open => groups.Values.SelectMany(group => group.Upsets);

    /// <summary>The upset that an incident is in, until that is forgotten.</summary>
    public Upset? UpsetOf(string incident) => upsetsByMember.GetValueOrDefault(incident);

    /// <summary>Whether it has had an incident's page, and has found no company for it so far.</summary>
    public bool IsAlone(string incident) => loneByIncident.ContainsKey(incident);

    /// <summary>Takes an event of a series, once, and returns the upsets that have raised an event because of it.</summary>
    /// <param name="alert">The event.</param>
    /// <param name="incident">Its incident's id.</param>
    /// <param name="rule">The group of its series, if it has one. Only a page needs it.</param>
    public IReadOnlyList<Upset> Add(AlertEvent alert, string incident, SeriesGroup? rule)
    {
        if (upsetsByMember.TryGetValue(incident, out var upset))
        {
            return Follow(upset, incident, alert);
        }

        if (loneByIncident.TryGetValue(incident, out var lone))
        {
            lone.Member = alert.Change.Status == EventStatus.Resolved ? lone.Member with { Ending = alert.Change } : lone.Member with { Alarm = alert };
            return [];
        }

        bool isPage = alert.Change is { Status: EventStatus.Firing, DetectedTime: not null };
        return isPage && rule is not null && upsetsByMember.Count < MostMembers ? Page(new Member(incident, alert), rule) : [];
    }

    /// <summary>The input has ended. Returns the open upsets that have raised an event, to list the members that their last one lacked.</summary>
    public IReadOnlyList<Upset> Finish() => TellUpdates(Open.Where(upset => upset.HasUntoldMembers).OrderBy(upset => upset.LatestJoin));

    /// <summary>Frees an upset that is over. When that happens changes no other.</summary>
    public void Forget(Upset over)
    {
        foreach (string member in over.Incidents)
        {
            upsetsByMember.Remove(member);
        }
    }

    private static List<Upset> TellUpdates(IEnumerable<Upset> upsets)
    {
        List<Upset> told = [.. upsets];
        told.ForEach(upset => upset.Tell(EventStatus.Updated));
        return told;
    }

    // The first span of `within` that holds this page and those of enough series.
    private static List<LonePage>? Company(Group group, LonePage page, SeriesGroup rule)
    {
        List<LonePage> near = [.. group.Between(page.Ticks - rule.Within.Ticks, page.Ticks + rule.Within.Ticks)];
        bool IsEnough(List<LonePage> pages) => pages.DistinctBy(other => other.Member.Series).Count() >= rule.AtLeast;
        if (!IsEnough(near))
        {
            return null;
        }

        return near.Select(first => first.Ticks).Where(start => start <= page.Ticks).Distinct()
            .Select(start => near.FindAll(other => other.Ticks >= start && other.Ticks - start <= rule.Within.Ticks))
            .FirstOrDefault(IsEnough);
    }

    private List<Upset> Follow(Upset upset, string incident, AlertEvent alert)
    {
        if (upset[incident].Ending is not null)
        {
            return [];
        }

        upset.Follow(incident, alert);
        if (!upset.IsOver)
        {
            bool hasClosedToOthers = alert.Change.DetectedTime - upset.LatestJoin > upset.Group.Within;
            return hasClosedToOthers && upset.HasUntoldMembers ? TellUpdates([upset]) : [];
        }

        var group = groups[(alert.Monitor, upset.Group.Name)];
        group.Upsets.Remove(upset);
        DropIfEmpty(group);
        upset.Tell(EventStatus.Resolved);
        return [upset];
    }

    private List<Upset> Page(Member member, SeriesGroup rule)
    {
        var key = (member.Alarm.Monitor, rule.Name);
        var group = groups.GetValueOrDefault(key) ?? (groups[key] = new Group(key));
        if (group.Upsets.FindLast(upset => upset.Admits(member.PagedAt)) is { } open)
        {
            open.Add(member, hasNotified: false);
            upsetsByMember[member.Incident] = open;
            TakeLaterPages(group, open);
            return open.HasDoubled ? TellUpdates([open]) : [];
        }

        var page = Remember(group, member);
        if (Company(group, page, rule) is not { } founders)
        {
            return [];
        }

        var opened = new Upset(rule, founders.Where(founder => founder != page).Select(founder => founder.Member), member);
        group.Upsets.Add(opened);
        founders.ForEach(founder => MoveInto(opened, founder));
        TakeLaterPages(group, opened);
        return [opened];
    }

    // Those of a partition that was ahead.
    private void TakeLaterPages(Group group, Upset upset)
    {
        while (group.Between(upset.Latest.Change.OpenedTime!.Value.Ticks, upset.LatestJoin.Ticks + upset.Group.Within.Ticks).FirstOrDefault() is { } page)
        {
            upset.Add(page.Member, hasNotified: true);
            MoveInto(upset, page);
        }
    }

    private LonePage Remember(Group group, Member member)
    {
        var page = new LonePage(member.PagedAt.Ticks, ++arrivals) { Group = group, Member = member };
        group.Lone.Add(page);
        loneByIncident[member.Incident] = page;
        loneByArrival.Enqueue(page);
        if (loneByArrival.Count > MostLonePages)
        {
            Forget(loneByArrival.Dequeue());
        }

        return page;
    }

    private void MoveInto(Upset upset, LonePage page)
    {
        upsetsByMember[page.Member.Incident] = upset;
        Forget(page);
    }

    private void Forget(LonePage page)
    {
        if (page.Group.Lone.Remove(page))
        {
            loneByIncident.Remove(page.Member.Incident);
            DropIfEmpty(page.Group);
        }
    }

    private void DropIfEmpty(Group group)
    {
        if (group.Lone.Count == 0 && group.Upsets.Count == 0)
        {
            groups.Remove(group.Key);
        }
    }

    private sealed class Group((string Monitor, string Name) key)
    {
        private static readonly Comparer<LonePage> ByTime = Comparer<LonePage>.Create((a, b) => (a.Ticks, a.Arrival).CompareTo((b.Ticks, b.Arrival)));

        public (string Monitor, string Name) Key => key;

        public List<Upset> Upsets { get; } = [];

        public SortedSet<LonePage> Lone { get; } = new(ByTime);

        public SortedSet<LonePage> Between(long from, long to) => Lone.GetViewBetween(new LonePage(from, 0), new LonePage(Math.Max(from, to), long.MaxValue));
    }

    // One without a group and a member only marks a place in the order.
    private sealed class LonePage(long ticks, long arrival)
    {
        public long Ticks => ticks;

        public long Arrival => arrival;

        public Group Group { get; init; } = null!;

        public Member Member { get; set; } = null!;
    }
}
