using Monitor.Detectors.Streaming;
using Monitor.Sinks.Fleet;

namespace Monitor.Host.Page.Site;

/// <summary>The orders of lists. Each is total, so that pages of a list neither overlap nor skip.</summary>
internal static class Orders
{
    public static IComparer<SeriesSnapshot> ByName { get; } = Comparer<SeriesSnapshot>.Create((a, b) =>
        string.CompareOrdinal(a.Monitor, b.Monitor) is not 0 and var order ? order : string.CompareOrdinal(a.Series, b.Series));

    public static IEnumerable<SeriesSnapshot> ChangedFirst(IEnumerable<SeriesSnapshot> all) =>
        all.OrderBy(series => series.Status.State != SeriesState.Changed).ThenBy(series => series, ByName);

    public static IEnumerable<OpenIncident> NewestFirst(IEnumerable<OpenIncident> all) => all
        .OrderByDescending(incident => incident.Latest.Change.OpenedTime)
        .ThenBy(incident => incident.Latest.Monitor, StringComparer.Ordinal)
        .ThenBy(incident => incident.Latest.Series, StringComparer.Ordinal)
        .ThenBy(incident => incident.Latest.Change.Kind);
}
