using Monitor.Detectors.Streaming;
using Monitor.Host.Monitors;
using Monitor.Sinks.Events;

namespace Monitor.Host.Upsets;

/// <summary>An upset as it stood at one moment.</summary>
/// <param name="Latest">Its latest event, with its present figures.</param>
/// <param name="Members">All its incidents, the earliest start first.</param>
/// <param name="SeriesCount">How many series they belong to.</param>
internal sealed record UpsetView(AlertEvent Latest, IReadOnlyList<Member> Members, int SeriesCount)
{
    public bool IsOpen => Latest.Change.Status != EventStatus.Resolved;
}

/// <summary>The incidents of a group's series that have paged together.</summary>
internal sealed class Upset
{
    /// <summary>A member whose size is this many times that of a typical member notifies by itself.</summary>
    public const double FarWorse = 4;

    private const int MembersForTypicalSize = 101;

    // The Alertmanager sink holds a page back for this long, so an upset that opens within it can still speak for that page.
    public static readonly TimeSpan Simultaneous = TimeSpan.FromSeconds(2);

    private readonly Dictionary<string, Member> members = [];
    private readonly HashSet<string> series = [];
    private readonly List<double> firstSizes = [];
    private readonly Member opener;
    private DateTime firstPage = DateTime.MaxValue;
    private DateTime latestChange;
    private ResolveReason? reason;
    private int openMembers;
    private int seriesWhenTold;
    private int membersWhenTold;
    private UpsetView? view;

    /// <param name="group">Its rule.</param>
    /// <param name="earlier">The pages that came before the one that opens it.</param>
    /// <param name="opener">The page that opens it.</param>
    public Upset(SeriesGroup group, IEnumerable<Member> earlier, Member opener)
    {
        (Group, this.opener) = (group, opener);
        foreach (var member in earlier)
        {
            Add(member, hasNotified: (opener.PagedAt - member.PagedAt).Duration() > Simultaneous);
        }

        Add(opener, hasNotified: false);
        Latest = Tell(EventStatus.Firing);
        Incident = Latest.Incident;
    }

    public SeriesGroup Group { get; }

    public string Incident { get; }

    /// <summary>The last event that it has raised.</summary>
    public AlertEvent Latest { get; private set; }

    /// <summary>When the latest series that was new to it paged.</summary>
    public DateTime LatestJoin { get; private set; }

    public bool IsOver => openMembers == 0;

    public bool HasUntoldMembers => members.Count > membersWhenTold;

    /// <summary>An event for each series that joins would make the output of a storm grow with its square.</summary>
    public bool HasDoubled => series.Count >= 2 * seriesWhenTold;

    public IEnumerable<string> Incidents => members.Keys;

    public UpsetView View => view ??= Describe(IsOver ? EventStatus.Resolved : Latest.Change.Status);

    public Member this[string incident] => members[incident];

    /// <summary>Partitions are read at their own pace, so a page may also arrive after later ones.</summary>
    public bool Admits(DateTime page) => firstPage - page <= Group.Within && page - LatestJoin <= Group.Within;

    public void Add(Member member, bool hasNotified)
    {
        members[member.Incident] = member with { IsCovered = !hasNotified && !StandsOut(member) };
        openMembers += member.Ending is null ? 1 : 0;
        firstPage = member.PagedAt < firstPage ? member.PagedAt : firstPage;

        // A series that pages again and again must not keep the upset open to others for ever.
        if (series.Add(member.Series) && member.PagedAt > LatestJoin)
        {
            LatestJoin = member.PagedAt;
        }

        if (member.Size is { } size && firstSizes.Count < MembersForTypicalSize)
        {
            firstSizes.Add(size);
            firstSizes.Sort();
        }

        Changed(member.PagedAt);
    }

    /// <summary>Takes a later event of an open member.</summary>
    public void Follow(string incident, AlertEvent alert)
    {
        var member = members[incident];
        if (alert.Change.Status == EventStatus.Resolved)
        {
            members[incident] = member with { Ending = alert.Change };
            (openMembers, reason) = (openMembers - 1, alert.Change.Reason);
        }
        else
        {
            member = member with { Alarm = alert };
            members[incident] = member with { IsCovered = member.IsCovered && !StandsOut(member) };
        }

        Changed(alert.Change.DetectedTime.GetValueOrDefault());
    }

    public AlertEvent Tell(EventStatus status)
    {
        (seriesWhenTold, membersWhenTold) = (series.Count, members.Count);
        view = Describe(status);
        return Latest = view.Latest;
    }

    private bool StandsOut(Member member) =>
        member.Alarm.Change is { Escalation: > 0 } or { Kind: ChangeKind.Limit }
        || (firstSizes.Count > 0 && member.Size >= FarWorse * firstSizes[firstSizes.Count / 2]);

    private void Changed(DateTime time) => (latestChange, view) = (time > latestChange ? time : latestChange, null);

    private UpsetView Describe(EventStatus status)
    {
        List<Member> ordered = [.. members.Values];
        ordered.Sort(ByStart);
        var change = new ChangeEvent
        {
            Status = status,
            Kind = ChangeKind.Group,
            Detector = DetectorKinds.None,
            Reason = status == EventStatus.Resolved ? reason : null,
            OpenedIndex = 0,
            OpenedTime = opener.PagedAt,
            ChangeIndex = 0,
            ChangeTime = ordered[0].StartedAt,
            DetectedIndex = members.Count,
            DetectedTime = latestChange,
            Explanation = UpsetText.Explain(ordered, series.Count),
        };
        var alert = new AlertEvent(opener.Alarm.Monitor, Group.Name, change)
        {
            Source = opener.Alarm.Source,
            Upset = new UpsetFacts(opener.Incident, UpsetText.Listed(ordered)),
        };
        return new UpsetView(alert, ordered, series.Count);
    }

    private static int ByStart(Member a, Member b)
    {
        int order = (a.StartedAt, a.PagedAt).CompareTo((b.StartedAt, b.PagedAt));
        order = order != 0 ? order : string.CompareOrdinal(a.Series, b.Series);
        return order != 0 ? order : string.CompareOrdinal(a.Incident, b.Incident);
    }
}
