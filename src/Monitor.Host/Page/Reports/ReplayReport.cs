using Monitor.Detectors.Streaming;
using Monitor.Host.Monitors;
using Monitor.Host.Page.Markup;
using Monitor.Host.Page.Plots;
using Monitor.Sinks.Events;

namespace Monitor.Host.Page.Reports;

/// <summary>
/// Draws a replay, in memory that depends on neither the length nor the number of its series. The first series are traced from
/// their start. A later one takes a quiet one's place at its first event, starting from the history that its detector holds.
/// </summary>
/// <example>
/// <code>
/// var report = new ReplayReport(monitor);
/// report.Table.Observe(name, value, time, events);   // for each reading, then at once:
/// events.ForEach(report.Add);
/// report.Write("report.html", "prices.csv");
/// </code>
/// </example>
internal sealed class ReplayReport
{
    private readonly List<ReplayedSeries> kept = [];
    private readonly Dictionary<string, ReplayedSeries> traced = [];
    private long seriesCount;
    private long incidents;
    private (string Series, double Value) latest;

    public ReplayReport(MonitorOptions monitor) => Table = new SeriesTable(monitor) { ValueTaken = Take, MembershipChanged = Admit };

    /// <summary>The table to replay through.</summary>
    public SeriesTable Table { get; }

    private Transform Transform => Table.Monitor.Detection.Transform;

    /// <summary>Takes an event, before the table takes its next reading.</summary>
    public void Add(AlertEvent alert)
    {
        incidents += alert.Change.Status == EventStatus.Firing ? 1 : 0;
        if (!traced.ContainsKey(alert.Series) && alert.Series == latest.Series && Table.Find(alert.Series) is { } tracked && MakeRoom(alert.Change))
        {
            Keep(alert.Series, Trace.Of(tracked.Detector.GetHistory()), latest.Value);
        }

        traced.GetValueOrDefault(alert.Series)?.Add(alert.Change, () => Table.Find(alert.Series)?.Detector.GetHistory());
    }

    /// <param name="path">The HTML file to write.</param>
    /// <param name="source">The file that was replayed.</param>
    public void Write(string path, string source) => ReportFile.Write(
        path,
        source,
        $"Replayed through the streaming detectors: {Parts.Count(incidents, "incident")} in {Parts.Count(seriesCount, "series")}.",
        seriesCount,
        [.. kept.OrderBy(series => !series.HasIncidents).ThenBy(series => !series.HasEvents).Select(series => series.ToSection())]);

    private void Take(string series, double value, DateTime? time)
    {
        latest = (series, value);
        traced.GetValueOrDefault(series)?.Add(value, time);
    }

    // A series that was forgotten and comes back counts its values from 0 again, so it is drawn as another.
    private void Admit(string series, bool admitted)
    {
        if (admitted)
        {
            seriesCount++;
            traced.Remove(series);
            if (kept.Count < ReportFile.MostDrawn)
            {
                Keep(series, new Trace(), double.NaN);
            }
        }
    }

    private void Keep(string series, Trace trace, double previous) => kept.Add(traced[series] = new ReplayedSeries(series, Transform, trace, previous));

    private bool MakeRoom(ChangeEvent change)
    {
        var quiet = kept.FindLast(series => !series.HasEvents) ?? (change.Status == EventStatus.Firing ? kept.FindLast(series => !series.HasIncidents) : null);
        if (quiet is not null && traced.FirstOrDefault(entry => entry.Value == quiet).Key is { } name)
        {
            traced.Remove(name);
        }

        return quiet is not null && kept.Remove(quiet);
    }
}
