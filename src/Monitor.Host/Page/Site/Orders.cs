using Monitor.Detectors.Streaming;
using Monitor.Sinks.Fleet;

namespace Monitor.Host.Page.Site;

/// <summary>The orders of lists. Each is total, so that pages of a list neither overlap nor skip.</summary>
internal static class Orders
{
    public static IComparer<SeriesSnapshot> ByName { get; } = Comparer<SeriesSnapshot>.Create((a, b) =>
        string.CompareOrdinal(a.Monitor, b.Monitor) is not 0 and var order ? order : string.CompareOrdinal(a.Series, b.Series));

    public static IComparer<SeriesSnapshot> ChangedFirst { get; } = Comparer<SeriesSnapshot>.Create((a, b) =>
        (b.Status.State == SeriesState.Changed).CompareTo(a.Status.State == SeriesState.Changed) is not 0 and var order ? order : ByName.Compare(a, b));

    public static IEnumerable<OpenIncident> NewestFirst(IEnumerable<OpenIncident> all) => all
        .OrderByDescending(incident => incident.Latest.Change.OpenedTime)
        .ThenBy(incident => incident.Latest.Monitor, StringComparer.Ordinal)
        .ThenBy(incident => incident.Latest.Series, StringComparer.Ordinal)
        .ThenBy(incident => incident.Latest.Change.Kind);
}
