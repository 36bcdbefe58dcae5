using Monitor.Host.Monitors;
using Monitor.Host.Partitions;
using Monitor.Host.State;

namespace Monitor.Host.Daemon;

/// <summary>Series whose saved state a change of the configuration would discard.</summary>
/// <param name="Monitor">Their monitor, by its old name.</param>
/// <param name="Series">A pattern for their names.</param>
/// <param name="Cause">The change that does it.</param>
internal sealed record StateLoss(string Monitor, string Series, string Cause);

/// <summary>Compares two configurations without reading any state, so it knows series only by the patterns that the two files give.</summary>
internal static class StateLosses
{
    private const string All = "*";

    // It stands for a star in a name that is to match a pattern and as few others as can be.
    private const string AnyText = "\u0001\u0001\u0001\u0001\u0001\u0001\u0001\u0001";

    public static IEnumerable<StateLoss> Of(DaemonOptions old, DaemonOptions next) => old.Routes.SelectMany(route =>
        (CauseInStore(old, next) ?? CauseInMonitor(route, next.RouteOf(route.Monitor.Name))) is { } cause
            ? [new StateLoss(route.Monitor.Name, All, cause)]
            : InTopics(route, next.RouteOf(route.Monitor.Name)!).Concat(InSeries(route.Monitor, next.RouteOf(route.Monitor.Name)!.Monitor)));

    private static string? CauseInStore(DaemonOptions old, DaemonOptions next)
    {
        var (before, after) = (old.State.Store, next.State.Store);
        return (before.Kind, after.Kind) switch
        {
            (StoreKind.None, _) => null,
            (StoreKind.Sqlite, StoreKind.Sqlite) when Path.GetFullPath(before.Path) == Path.GetFullPath(after.Path) => null,
            (StoreKind.Kafka, StoreKind.Kafka) when before.Topic == after.Topic =>
                old.Kafka.GroupId == next.Kafka.GroupId ? null : $"the state topic keeps it for the group {old.Kafka.GroupId}, and kafka.group_id changes to {next.Kafka.GroupId}",
            _ => $"the store changes from {before} to {after}",
        };
    }

    private static string? CauseInMonitor(MonitorRoute old, MonitorRoute? next)
    {
        if (next is null)
        {
            return "no monitor has this name any more";
        }

        static string KeyOf(MonitorRoute route) =>
            $"{route.Monitor.Messages.StateKey}; {route.Monitor.Series.StateKey}; repartition_topic={route.RepartitionTopic ?? "none"}";
        return KeyOf(old) == KeyOf(next) ? null : Change(KeyOf(old), KeyOf(next));
    }

    // With a repartition topic the series live there, whichever topics feed it.
    private static IEnumerable<StateLoss> InTopics(MonitorRoute old, MonitorRoute next) => old.Topics
        .Where(topic => old.RepartitionTopic is null && !new SeriesPatterns(next.Topics).Match(NameLike(topic)))
        .Select(topic => new StateLoss(old.Monitor.Name, All, $"the topic {topic} is no longer read, which ends the series that came from it"));

    private static List<StateLoss> InSeries(MonitorOptions old, MonitorOptions next)
    {
        string[] patterns = [.. new[] { old, next }.SelectMany(PatternsOf).Append(All).Distinct()];
        string[] wild = Array.FindAll(patterns, pattern => pattern != All && pattern.Contains('*', StringComparison.Ordinal));

        // Where two patterns overlap, their order decides. One put in the place of the other's star gives a name that may match both.
        var overlaps = wild.SelectMany(outer => wild.Where(inner => inner != outer).Select(inner => string.Join(inner, outer.Split('*', 2))));
        List<StateLoss> losses = [];
        foreach (string pattern in patterns.Concat(overlaps))
        {
            string name = NameLike(pattern);
            if (CauseFor(name, old, next) is { } cause && !losses.Exists(loss => loss.Cause == cause && new SeriesPatterns([loss.Series]).Match(name)))
            {
                losses.Add(new StateLoss(old.Name, pattern, cause));
            }
        }

        return losses;
    }

    private static string? CauseFor(string name, MonitorOptions old, MonitorOptions next)
    {
        if (!old.Watches(name))
        {
            return null;
        }

        var (before, after) = (old.For(name).StateKey, next.For(name).StateKey);
        return !next.Watches(name) ? "include or exclude leaves them out" : before == after ? null : Change(before, after);
    }

    private static IEnumerable<string> PatternsOf(MonitorOptions monitor) =>
        monitor.Overrides.Select(entry => entry.Series).Append(monitor.Include).Append(monitor.Exclude).SelectMany(patterns => patterns?.Written ?? []);

    private static string NameLike(string pattern) => pattern.Replace(All, AnyText, StringComparison.Ordinal);

    private static string Change(string before, string after) => $"{StateKeys.Difference(before, after)} changes to {StateKeys.Difference(after, before)}";
}
