using System.Text.RegularExpressions;
using Monitor.Detectors.Streaming;
using Monitor.Host.Configuration;
using Monitor.Host.Decoding;
using Monitor.Host.Monitors.Snapshots;
using Monitor.Sinks.Alertmanager;

namespace Monitor.Host.Monitors;

/// <summary>What a monitor reads and how it watches it: all that the daemon and <c>replay</c> share.</summary>
internal sealed partial record MonitorOptions
{
    public const int DefaultMaxSeries = 200_000;

    public static readonly TimeSpan DefaultForgetAfter = TimeSpan.FromDays(90);

    public required string Name { get; init; }

    public required MessageOptions Messages { get; init; }

    /// <summary>What holds for a series that no override matches.</summary>
    public required SeriesOptions Series { get; init; }

    public DetectionSettings Detection => Series.Detection;

    public IntervalOptions? Interval => Series.Interval;

    public IReadOnlyList<SeriesOverride> Overrides { get; init; } = [];

    public IReadOnlyList<GroupRule> Groups { get; init; } = [];

    public MaintenanceSchedule? Maintenance { get; init; }

    public SeriesPatterns? Include { get; init; }

    public SeriesPatterns? Exclude { get; init; }

    public int MaxSeries { get; init; } = DefaultMaxSeries;

    /// <summary>Null is never.</summary>
    public TimeSpan? ForgetAfter { get; init; } = DefaultForgetAfter;

    /// <summary>Unless it does, a series under <c>profile: quality</c> is never forgotten.</summary>
    public bool SetsForgetAfter { get; init; }

    /// <summary>The <c>snapshot</c> setting. Only the commands that watch series open it.</summary>
    public Setting? SnapshotPath { get; init; }

    /// <summary>Null until <see cref="WithSnapshotOpened"/>.</summary>
    public ISnapshot? Snapshot { get; init; }

    /// <summary>How long its whole feed may be silent, or null where that never pages.</summary>
    public TimeSpan? FeedSilentAfter => Detection.Paging.Kinds.Contains(ChangeKind.Silent) ? Series.Silence?.After : null;

    /// <summary>Its own options, and those of each override.</summary>
    public IEnumerable<SeriesOptions> AllSeriesOptions => Overrides.Select(entry => entry.Options).Prepend(Series);

    /// <summary>The settings that give saved series their meaning. <see cref="SavedOverrides.In"/> says whether any can go on under another key.</summary>
    public string StateKey => $"{Messages.StateKey}; {Series.StateKey}{SavedOverrides.KeyOf(this)}";

    public static MonitorOptions Read(Section monitor)
    {
        var series = new SeriesOptions().With(monitor).Within(patterns: null);
        var options = new MonitorOptions
        {
            Name = monitor["name"] is { } name ? ReadName(name) : "replay",
            Messages = MessageOptions.Read(monitor, series.Detection.TimeZone),
            Series = series,
        };
        return MonitorSettings.OfMonitor.Aggregate(options, (options, setting) => monitor.At(setting.Key) is { } value ? setting.Apply(options, value) : options);
    }

    /// <exception cref="UsageException">The snapshot is missing or damaged, or was made under settings that give its state another meaning.</exception>
    public MonitorOptions WithSnapshotOpened() => SnapshotPath is null ? this : this with { Snapshot = SnapshotFile.Open(SnapshotPath, this) };

    /// <summary>Patterns that match every series that <c>only_while</c> can name, or null where it is not used.</summary>
    public SeriesPatterns? GateNames() =>
        AllSeriesOptions.Select(options => options.Gate?.Template!.AsPattern).OfType<string>().Distinct().ToList() is [_, ..] patterns ? new SeriesPatterns(patterns) : null;

    public bool Watches(ReadOnlySpan<char> series) => Include?.Match(series) != false && Exclude?.Match(series) != true;

    /// <summary>The first override that matches.</summary>
    public SeriesOverride? OverrideFor(ReadOnlySpan<char> series)
    {
        for (int i = 0; i < Overrides.Count; i++)
        {
            if (Overrides[i].Series.Match(series))
            {
                return Overrides[i];
            }
        }

        return null;
    }

    public SeriesOptions For(ReadOnlySpan<char> series) => OverrideFor(series)?.Options ?? Series;

    /// <summary>By the first entry of <c>groups</c> that matches.</summary>
    public SeriesGroup? GroupOf(string series) => Groups.Select(rule => rule.For(series)).FirstOrDefault(group => group is not null);

    /// <summary>A series' severity, labels and runbook.</summary>
    public AlertLabels AlertingFor(string series) => For(series).Alerting;

    private static string ReadName(Setting name) =>
        NamePattern().IsMatch(name.Text()) ? name.Text() : throw name.Error("a name has up to 100 letters, digits, spaces, dots, hyphens and underscores.");

    [GeneratedRegex(@"^[\w. -]{1,100}\z")]
    private static partial Regex NamePattern();
}
