using Monitor.Detectors.Streaming;
using Monitor.Host.Configuration;
using Monitor.Host.Monitors;

namespace Monitor.Host.Page.Tuning;

/// <summary>A candidate for one series, and what replaying it gave.</summary>
internal sealed class Trial(NoisySeries series, Candidate candidate, SeriesOverride entry)
{
    private readonly List<ChangeEvent> missed = [.. series.Largest];

    public NoisySeries Series => series;

    public Candidate Candidate => candidate;

    /// <summary>The candidate on top of the override that the series has already, since only the first match counts.</summary>
    public SeriesOverride Entry => entry;

    public long Saved { get; private set; } = series.Score.Pages;

    /// <summary>There is still a page during each of the series' largest incidents.</summary>
    public bool KeepsLargest => missed.Count == 0;

    /// <summary>One trouble may page as either of these kinds, depending on the settings.</summary>
    public static bool IsOfSpread(ChangeEvent change) => change.Kind is ChangeKind.Variance or ChangeKind.Kurtosis;

    public void Add(ChangeEvent change)
    {
        if (change.Status != EventStatus.Firing)
        {
            return;
        }

        Saved--;
        long at = Place(change.OpenedTime, change.OpenedIndex);
        missed.RemoveAll(largest => (change.Kind == largest.Kind || (IsOfSpread(change) && IsOfSpread(largest)))
            && at >= Place(largest.ChangeTime, largest.ChangeIndex)
            && (largest.Status != EventStatus.Resolved || at <= Place(largest.DetectedTime, largest.DetectedIndex)));
    }

    private static long Place(DateTime? time, long index) => time?.Ticks ?? index;
}

/// <summary>Finds what each candidate would have saved, by replaying the series under it.</summary>
internal static class OverrideTrials
{
    // A milder override is preferred while it saves this share of what the best does.
    private const double GoodEnough = 0.75;

    /// <summary>By series, in the order of <see cref="Candidates.All"/>.</summary>
    public static ILookup<string, Trial> Run(MonitorOptions monitor, ReadingSpool spool, IReadOnlyList<NoisySeries> noisy)
    {
        List<Dictionary<string, Trial>> rounds =
        [
            .. Candidates.All.Select(propose => noisy.Select(series => propose(series) is { } candidate ? Prepare(monitor, series, candidate) : null)
                .OfType<Trial>().ToDictionary(trial => trial.Series.Score.Name)).Where(round => round.Count > 0),
        ];
        Parallel.ForEach(rounds, new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount }, round => spool.Replay(
            new SeriesTable(monitor with { Overrides = [.. round.Values.Select(trial => trial.Entry)] }), round.Keys.ToHashSet(), alert => round[alert.Series].Add(alert.Change)));
        return rounds.SelectMany(round => round.Values).ToLookup(trial => trial.Series.Score.Name);
    }

    /// <summary>The mildest that saves nearly as much as any, of those that keep the largest incident.</summary>
    public static Trial? Best(IEnumerable<Trial> trials)
    {
        var useful = trials.Where(trial => trial.Saved > 0 && trial.KeepsLargest).ToList();
        return useful.Find(trial => trial.Saved >= GoodEnough * useful.Max(other => other.Saved));
    }

    /// <summary>A pattern has no escape for its wildcards, so an override for a name that holds one would take over other series.</summary>
    public static bool CanBeNamed(string series) => series.Length > 0 && !series.AsSpan().ContainsAny('*', '?');

    // The new override names one series, so it has no star for a placeholder to stand for.
    private static KeyValuePair<string, Setting> WithGateNamed(KeyValuePair<string, Setting> written, SeriesOptions options, string series)
    {
        if (options.Gate is not { } gate)
        {
            return written;
        }

        var keys = new Section(written.Value.Place);
        foreach (var (key, value) in written.Value.Section().Entries())
        {
            keys.Set(key, key == "series" ? new Setting(value.Place, gate.Template!.For(series)) : value);
        }

        return new(written.Key, new Setting(written.Value.Place, keys));
    }

    private static Trial? Prepare(MonitorOptions monitor, NoisySeries series, Candidate candidate)
    {
        string name = series.Score.Name;
        if (!CanBeNamed(name))
        {
            return null;
        }

        var section = YamlFile.Parse($"{{ {candidate.Settings} }}");
        section.Set("series", new Setting("series", name));
        try
        {
            var entry = SeriesOverride.Read(section, monitor.For(name));
            var inherited = (monitor.OverrideFor(name)?.Written ?? []).Select(setting => setting.Key == "only_while" ? WithGateNamed(setting, entry.Options, name) : setting);
            return new Trial(series, candidate, entry with { Written = [.. inherited, .. entry.Written] });
        }
        catch (UsageException)
        {
            // It does not go with the series' other settings.
            return null;
        }
    }
}
