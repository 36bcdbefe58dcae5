using System.Runtime.InteropServices;
using Monitor.Detectors.Streaming;
using Monitor.Host.Page.Markup;
using Monitor.Host.Page.Plots;
using Monitor.Sinks.Events;
using Monitor.Sinks.Fleet;
using Monitor.Sinks.Http;

namespace Monitor.Host.Page.Site;

/// <summary>The other series, of any monitor, that changed at about the time of an incident: a tripped pump or a market-wide move is one story.</summary>
internal sealed class Coincidence
{
    private const int MostDrawn = 7;

    // The start of a change is known to about this many values.
    private const int NearValues = 10;

    private static readonly TimeSpan LeastNear = TimeSpan.FromMinutes(1);
    private static readonly TimeSpan SlowestPace = TimeSpan.FromDays(366);

    private readonly AlertEvent incident;
    private readonly long near;
    private readonly Dictionary<(string, string), AlertEvent> others = [];

    /// <param name="incident">Its latest event.</param>
    /// <param name="history">Its series' values, which give the pace.</param>
    /// <param name="known">What <see cref="Known"/> gave.</param>
    /// <param name="enough">It stops looking once it has found more than this many.</param>
    public Coincidence(AlertEvent incident, SeriesHistory history, IEnumerable<AlertEvent> known, int enough = int.MaxValue)
    {
        this.incident = incident;
        long[] steps = [.. (history.Times ?? []).Zip((history.Times ?? []).Skip(1), (earlier, later) => (later - earlier).Ticks).Order()];
        near = Math.Max(LeastNear.Ticks, NearValues * Math.Min(steps.Length == 0 ? 0 : steps[steps.Length / 2], SlowestPace.Ticks));

        // In a storm all are near, so they are sorted only where they are drawn.
        foreach (var other in known.TakeWhile(_ => others.Count <= enough))
        {
            if (Apart(other.Change) is var apart && apart <= near && (other.Monitor, other.Series) != (incident.Monitor, incident.Series))
            {
                ref var nearest = ref CollectionsMarshal.GetValueRefOrAddDefault(others, (other.Monitor, other.Series), out _);
                nearest = nearest is null || (apart, nearest.Change.DetectedIndex).CompareTo((Apart(nearest.Change), other.Change.DetectedIndex)) < 0 ? other : nearest;
            }
        }
    }

    public int Count => others.Count;

    /// <summary>The open incidents, and those among the latest events.</summary>
    public static IEnumerable<AlertEvent> Known(IEnumerable<OpenIncident> open, IEnumerable<AlertEvent> recent) =>
        open.Select(incident => incident.Latest).Concat(recent.Where(alert => alert is { Upset: null, Change.Status: EventStatus.Resolved }));

    /// <summary>The incident's own series, and below it the nearest others in the order in which they changed.</summary>
    public Html ToHtml(IFleet fleet)
    {
        if (others.Count == 0)
        {
            return Html.None;
        }

        var nearest = others.Values.OrderBy(other => Apart(other.Change)).ThenBy(other => other.Series, StringComparer.Ordinal).Take(MostDrawn);
        var shown = nearest.OrderBy(other => other.Change.ChangeTime).Prepend(incident).Select(alert => (Alert: alert, Detail: fleet.Find(alert.Monitor, alert.Series))).ToList();
        long first = shown.Min(row => row.Alert.Change.ChangeTime!.Value.Ticks), last = Math.Max(first, shown.Max(row => row.Alert.Change.OpenedTime?.Ticks) ?? 0);
        long margin = Math.Max(last - first, 3 * near), latest = shown.Max(row => row.Detail?.Snapshot.Status.LastTime?.Ticks) ?? last;
        long oldest = shown.Min(row => row.Detail?.History.Times is [var held, ..] ? held.Ticks : first);
        var axis = new TimeAxis(Math.Max(first - margin, Math.Min(first, oldest)), Math.Min(last + margin, Math.Max(last, latest)), IsTime: true);
        return Html.Of($"""
            <section class="card" id="together">
            <div class="heading"><h2>{Parts.Count(others.Count, "other series")} changed at about the same time</h2></div>
            {Timeline.Of("together", axis, shown.Select(row => Row(row.Alert, row.Detail, axis)))}
            {(others.Count > MostDrawn ? Parts.Note($"The {MostDrawn} nearest in time are drawn.") : Html.None)}
            </section>
            """);
    }

    // Either will do, since one estimate of a start can be far off while the alarms agree.
    private long Apart(ChangeEvent other) => (other.ChangeTime - incident.Change.ChangeTime)?.Duration().Ticks is { } starts
        ? Math.Min(starts, (other.OpenedTime - incident.Change.OpenedTime)?.Duration().Ticks ?? long.MaxValue)
        : long.MaxValue;

    private TimelineRow Row(AlertEvent alert, SeriesDetail? detail, TimeAxis axis)
    {
        var strip = new IncidentStrip(axis);
        strip.Add(alert.Change);
        strip.End(new DateTime(axis.To, DateTimeKind.Utc), 0);
        return new TimelineRow(
            alert.Monitor == incident.Monitor ? alert.Series : $"{alert.Monitor} / {alert.Series}",
            alert == incident ? null : SeriesAddress.Page(alert.Monitor, alert.Series),
            Html.Of($"{strip.ToShapes()}{(detail is null ? Html.None : Timeline.Values(axis, detail.History))}"),
            ChangeText.Badge(alert.Change));
    }
}
