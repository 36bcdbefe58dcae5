using Monitor.Detectors.Streaming;
using Monitor.Host.Upsets;
using Monitor.Sinks;
using Monitor.Sinks.Alertmanager;
using Monitor.Sinks.Events;
using Monitor.Sinks.Fleet;

namespace Monitor.Host.Journal;

/// <summary>
/// Stands before the Alertmanager sink, and puts an upset in the place of the incidents that it speaks for. Each instance that holds an incident back
/// sends its upset itself, with that incident's severity and labels. So no failure elsewhere, and no route, can leave it untold.
/// </summary>
/// <param name="sink">The Alertmanager sink.</param>
/// <param name="journal">Says which incidents are in upsets.</param>
/// <param name="isGrouped">Whether an event's series is in a group.</param>
/// <param name="labelsOf">The severity and labels of an event's series.</param>
/// <param name="time">The clock.</param>
internal sealed class UpsetGate(IRemindingSink sink, EventJournal journal, Func<AlertEvent, bool> isGrouped, Func<AlertEvent, AlertLabels> labelsOf, TimeProvider time)
    : IRemindingSink, IDisposable
{
    /// <summary>A page that the journal has not shown for this long goes out alone.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    // Reading a long journal takes seconds, and every member of an open upset would page again.
    private static readonly TimeSpan PatienceAtTheStart = TimeSpan.FromMinutes(1);

    // Past this, a backlog's incidents go on at once.
    private const int MostTracked = 500_000;

    private readonly Dictionary<string, Tracked> incidents = [];
    private readonly List<AlertEvent> ready = [];

    // For each upset that was sent: the series whose labels it has carried, by those labels.
    private readonly Dictionary<string, Dictionary<string, string>> audiences = [];

    private enum Verdict
    {
        Waiting,
        Alone,
        Covered,
    }

    public async Task<Delivery> DeliverAsync(IReadOnlyList<AlertEvent> events, CancellationToken cancellation)
    {
        List<AlertEvent> passed = [];
        foreach (var alert in events.Where(alert => alert.Upset is null && alert.Change.Status != EventStatus.Notice))
        {
            if (Track(alert) is { } tracked && (tracked.Verdict != Verdict.Alone || alert.Change.Status == EventStatus.Resolved))
            {
                tracked.Hold(alert);
            }
            else
            {
                passed.Add(alert);
            }
        }

        return (await sink.DeliverAsync(passed, cancellation)).Failure is { } failure ? new Delivery(0, failure) : new Delivery(events.Count);
    }

    public async Task<DeliveryFailure?> RemindAsync(IReadOnlyList<AlertEvent> open, CancellationToken cancellation)
    {
        var live = open.Select(alert => (Alert: alert, Tracked: alert.Change.Status == EventStatus.Resolved ? null : Track(alert))).ToList();
        HashSet<Tracked> stillLive = [.. live.Select(incident => incident.Tracked).OfType<Tracked>()];
        Dictionary<(string Upset, string Series), bool> upsets = [];
        foreach (var tracked in incidents.Values)
        {
            Judge(tracked);
            bool isLive = stillLive.Contains(tracked);
            if (tracked is { Verdict: not Verdict.Waiting, Upset: { } upset } && (isLive || tracked.Held.Exists(held => held.Change.Status != EventStatus.Resolved)))
            {
                var key = (upset, tracked.Audience ??= AudienceOf(upset, tracked.First));
                upsets[key] = isLive || upsets.GetValueOrDefault(key);
            }

            Release(tracked, isLive);
        }

        List<AlertEvent> reminders = [.. live.Where(incident => incident.Tracked is null or { Verdict: Verdict.Alone }).Select(incident => incident.Alert)];
        foreach (var ((upset, series), isLive) in upsets)
        {
            if (journal.Record.FindUpset(upset)?.Latest is { } latest && !(isLive && latest.Change.Status == EventStatus.Resolved))
            {
                (isLive ? reminders : ready).Add(Labelled(AsAlarm(latest), series));
            }
        }

        EndUpsets();
        if (ready.Count > 0)
        {
            // The sink has taken them even if it fails, and sends them when it can.
            var failure = (await sink.DeliverAsync([.. ready], cancellation)).Failure;
            ready.Clear();
            if (failure is not null)
            {
                return failure;
            }
        }

        return await sink.RemindAsync(reminders, cancellation);
    }

    public void Dispose() => (sink as IDisposable)?.Dispose();

    private static AlertEvent Labelled(AlertEvent upset, string series) => upset with { Upset = upset.Upset! with { LabelledAs = series } };

    // An upset that was over within the wait must still be told.
    private static AlertEvent AsAlarm(AlertEvent upset) =>
        upset.Change.Status == EventStatus.Resolved ? upset with { Change = upset.Change with { Status = EventStatus.Firing, Reason = null } } : upset;

    // Null for what no upset can speak for.
    private Tracked? Track(AlertEvent alert)
    {
        if (FeedStatus.IsOfAFeed(alert) || alert.Change is { Kind: ChangeKind.Limit } or { OpenedTime: null } || !isGrouped(alert))
        {
            return null;
        }

        string incident = alert.Incident;
        if (!incidents.TryGetValue(incident, out var tracked) && incidents.Count < MostTracked)
        {
            tracked = incidents[incident] = new Tracked(alert, incident, time.GetTimestamp());
        }

        return tracked;
    }

    private void Judge(Tracked tracked)
    {
        var membership = journal.Record.MembershipOf(tracked.Incident);
        tracked.Upset = membership?.Upset;

        // Once it was sent it stays so, or its alert would lapse as if the trouble were over.
        if (tracked.Verdict == Verdict.Alone)
        {
            return;
        }

        var waited = time.GetElapsedTime(tracked.Since);
        if (membership is { } known)
        {
            tracked.Verdict = known.IsCovered ? Verdict.Covered : Verdict.Alone;
        }
        else if (journal.Refusal is not null || waited >= (journal.IsLoading ? PatienceAtTheStart : Patience)
            || (waited >= Upset.Simultaneous && journal.Record.IsAlone(tracked.Incident)))
        {
            tracked.Verdict = Verdict.Alone;
        }
    }

    private void Release(Tracked tracked, bool isLive)
    {
        if (tracked.Verdict == Verdict.Waiting)
        {
            return;
        }

        ready.AddRange(tracked.Verdict == Verdict.Alone ? tracked.Held : []);
        tracked.Held.Clear();
        if (!isLive)
        {
            incidents.Remove(tracked.Incident);
        }
    }

    private string AudienceOf(string upset, AlertEvent member)
    {
        var labels = labelsOf(member);
        string key = string.Join('\0', labels.Labels.Select(label => $"{label.Key}={label.Value}").Order(StringComparer.Ordinal).Prepend(labels.Severity));
        var known = audiences.GetValueOrDefault(upset) ?? (audiences[upset] = []);
        return known.TryAdd(key, member.Series) ? member.Series : known[key];
    }

    private void EndUpsets()
    {
        foreach (var (upset, known) in audiences)
        {
            var latest = journal.Record.FindUpset(upset)?.Latest;
            if (latest is null or { Change.Status: EventStatus.Resolved })
            {
                ready.AddRange(latest is null ? [] : known.Values.Select(series => Labelled(latest, series)));
                audiences.Remove(upset);
            }
        }
    }

    private sealed class Tracked(AlertEvent first, string incident, long since)
    {
        public AlertEvent First => first;

        public string Incident => incident;

        public long Since => since;

        public Verdict Verdict { get; set; }

        public string? Upset { get; set; }

        /// <summary>The series whose labels its upset carries for it.</summary>
        public string? Audience { get; set; }

        /// <summary>Its latest alarm and its ending, as far as they wait for the verdict.</summary>
        public List<AlertEvent> Held { get; } = [];

        public void Hold(AlertEvent alert)
        {
            Held.RemoveAll(held => (held.Change.Status == EventStatus.Resolved) == (alert.Change.Status == EventStatus.Resolved));
            Held.Add(alert);
        }
    }
}
