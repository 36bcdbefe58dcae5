using Monitor.Detectors.Streaming;
using Monitor.Sinks.Events;
using Monitor.Sinks.Fleet;

namespace Monitor.Sinks.Alertmanager;

/// <summary>
/// Decides what Alertmanager is told, and when. Successive incidents of a series share their labels, so the end of an old one
/// would resolve a live one: each label set has one entry, and only the incident that holds it can end it.
/// </summary>
internal sealed class AlertTable(AlertmanagerOptions options)
{
    public static readonly TimeSpan ResendEvery = TimeSpan.FromMinutes(1);

    /// <summary>How long an alert fires without renewal: long enough for the health rules to fire first when the daemon is gone.</summary>
    public static readonly TimeSpan Lease = 6 * ResendEvery;

    // Live incidents are bounded by the series and always get an entry. This bounds what events add to them.
    private const int MaxAlerts = 200_000;

    // Alertmanager ignores an earlier end that is still ahead of its own clock.
    private static readonly TimeSpan ClockSlack = TimeSpan.FromSeconds(5);

    private readonly Dictionary<Key, TrackedAlert> alerts = [];
    private HashSet<string> toldLate = [];

    /// <summary>Takes an event. Taking it again changes nothing.</summary>
    public void Take(AlertEvent alert, DateTimeOffset now)
    {
        var status = alert.Change.Status;
        if (status == EventStatus.Notice)
        {
            return;
        }

        var known = alerts.GetValueOrDefault(Key.Of(alert));
        if (known is not null && known.Holds(alert))
        {
            Advance(known, alert);
        }
        else if (IsFresh(alert, now) && alerts.Count < MaxAlerts)
        {
            if (status != EventStatus.Resolved && known?.Phase != AlertPhase.Open)
            {
                Open(alert, known, now);
            }
            else if (known is null)
            {
                // The hold leaves time for a later incident with these labels to turn up.
                alerts[Key.Of(alert)] = new TrackedAlert(alert, now) { Phase = AlertPhase.EndedUnseen, HeldFrom = now };
            }
        }
    }

    /// <summary>Takes the incidents that are live, whatever their age. One that has ended is a feed that flows, or a lasting fault that nobody has heard of.</summary>
    public void Confirm(IReadOnlyList<AlertEvent> live, DateTimeOffset now)
    {
        foreach (var known in alerts.Values.Where(known => known.Phase == AlertPhase.Open))
        {
            known.Phase = AlertPhase.Released;
        }

        foreach (var alert in live.Where(alert => alert.Change.Status != EventStatus.Resolved))
        {
            var known = alerts.GetValueOrDefault(Key.Of(alert));
            if (known is null || !known.Holds(alert))
            {
                Open(alert, known, now);
            }
            else if (!known.IsOver)
            {
                known.Phase = AlertPhase.Open;
                Advance(known, alert);

                // Figures that have merely moved on go with the next renewal.
                known.Latest = alert.Change.DetectedIndex == known.Latest.Change.DetectedIndex ? alert : known.Latest;
            }
        }

        var endings = live.Where(alert => alert.Change.Status == EventStatus.Resolved).ToLookup(FeedStatus.IsOfAFeed);
        foreach (var feed in endings[true])
        {
            alerts.GetValueOrDefault(Key.Of(feed))?.Phase = AlertPhase.Ended;
        }

        TellLate([.. endings[false]], now);
    }

    public List<DueAlert> Due(DateTimeOffset now)
    {
        List<DueAlert> due = [];
        foreach (var (key, alert) in alerts)
        {
            if (alert.IsOver && now - alert.HeldFrom >= options.Hold)
            {
                due.Add(new DueAlert(alert, now - ClockSlack > alert.StartsAt ? now - ClockSlack : alert.StartsAt, Resolves: true));
            }
            else if (alert is { Phase: AlertPhase.Released, SentAt: { } sent })
            {
                if (now - sent >= Lease)
                {
                    alerts.Remove(key);
                }
            }
            else if (alert.Phase != AlertPhase.EndedUnseen && (alert.SentAt is not { } last || (now - last).Duration() >= ResendEvery))
            {
                due.Add(new DueAlert(alert, now + Lease, Resolves: false));
            }
        }

        return due;
    }

    public void MarkSent(IEnumerable<DueAlert> sent, DateTimeOffset now)
    {
        foreach (var (alert, _, resolves) in sent)
        {
            alert.SentAt = now;
            alert.HeldFrom ??= now;
            if (resolves)
            {
                alerts.Remove(Key.Of(alert.Latest));
            }
        }
    }

    // While an ended alert is held it keeps the text of its alarm: that is what on-call is still to be told.
    private static void Advance(TrackedAlert known, AlertEvent alert)
    {
        if (known.IsOver)
        {
            return;
        }

        if (alert.Change.Status == EventStatus.Resolved)
        {
            (known.Phase, known.Ending) = (AlertPhase.Ended, alert);
        }
        else if (alert.Change.DetectedIndex > known.Latest.Change.DetectedIndex)
        {
            (known.Latest, known.SentAt) = (alert, null);
        }
    }

    private void TellLate(List<AlertEvent> endings, DateTimeOffset now)
    {
        foreach (var ending in endings.Where(ending => !toldLate.Contains(ending.Incident)))
        {
            if (alerts.GetValueOrDefault(Key.Of(ending)) is null or { Phase: AlertPhase.EndedUnseen })
            {
                var alarm = ending with { Change = ending.Change with { Status = EventStatus.Firing, Reason = null } };
                alerts[Key.Of(ending)] = new TrackedAlert(alarm, now) { Phase = AlertPhase.Ended, Ending = ending, IsLate = true };
            }
        }

        toldLate = [.. endings.Select(ending => ending.Incident)];
    }

    // An old start would make Alertmanager skip its group_wait, and a storm would be notified piecemeal.
    private void Open(AlertEvent alert, TrackedAlert? before, DateTimeOffset now) => alerts[Key.Of(alert)] = new TrackedAlert(alert, before?.StartsAt ?? now);

    // A feed whose times are missing, simulated or skewed cannot be told from a backlog. Its incidents arrive through Confirm.
    private bool IsFresh(AlertEvent alert, DateTimeOffset now) =>
        alert.Change.DetectedTime is { } detected && (now.UtcDateTime - detected).Duration() <= options.MaxAge;

    private readonly record struct Key(string Monitor, string Series, ChangeKind Kind, ChangeDirection? Direction, int Escalation, string? Upset, string? LabelledAs)
    {
        public static Key Of(AlertEvent alert) =>
            new(alert.Monitor, alert.Series, alert.Change.Kind, alert.Change.Direction, alert.Change.Escalation, alert.Upset?.Opener, alert.Upset?.LabelledAs);
    }
}
