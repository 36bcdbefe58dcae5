using Monitor.Detectors.Streaming;
using Monitor.Sinks.Events;
using Monitor.Sinks.Fleet;

namespace Monitor.Host.Page.Site;

/// <summary>The orders of lists. Each is total, so that pages of a list neither overlap nor skip.</summary>
internal static class Orders
{
    public static IComparer<SeriesSnapshot> ByName { get; } = Comparer<SeriesSnapshot>.Create((a, b) =>
        string.CompareOrdinal(a.Monitor, b.Monitor) is not 0 and var order ? order : string.CompareOrdinal(a.Series, b.Series));

    public static IComparer<SeriesSnapshot> ChangedFirst { get; } = Comparer<SeriesSnapshot>.Create((a, b) =>
        (b.Status.State == SeriesState.Changed).CompareTo(a.Status.State == SeriesState.Changed) is not 0 and var order ? order : ByName.Compare(a, b));

    /// <summary>By the time of the page. An upset stands before the incident that opened it.</summary>
    public static IComparer<AlertEvent> NewestFirst { get; } = Comparer<AlertEvent>.Create((a, b) =>
    {
        int order = Nullable.Compare(b.Change.OpenedTime, a.Change.OpenedTime);
        order = order != 0 ? order : (a.Upset is null).CompareTo(b.Upset is null);
        order = order != 0 ? order : string.CompareOrdinal(a.Monitor, b.Monitor);
        order = order != 0 ? order : string.CompareOrdinal(a.Series, b.Series);
        return order != 0 ? order : ((int)a.Change.Kind, b.Change.OpenedIndex).CompareTo(((int)b.Change.Kind, a.Change.OpenedIndex));
    });
}
