using Monitor.Detectors.Retrospective;
using Monitor.Detectors.Streaming;
using Monitor.Host.Configuration;
using Monitor.Host.Monitors.Gates;
using Monitor.Host.Monitors.Quality;
using static Monitor.Host.Monitors.SettingHelp;

namespace Monitor.Host.Monitors;

/// <summary>
/// Every setting of a monitor but those of its messages: its key in YAML, its flag, its help and its effect. They are applied in this order.
/// An entry only converts text, since <see cref="DetectionSettings.Validate"/> judges the ranges of detection.
/// </summary>
internal static class MonitorSettings
{
    private static readonly DetectionSettings Defaults = new();
    private static readonly DetectorKinds[] Detectors = [DetectorKinds.Ratio, DetectorKinds.Blockwise, DetectorKinds.Sequential, DetectorKinds.Memory];
    private static readonly ChangeKind[] PagingKinds = [.. Enum.GetValues<ChangeKind>().Except([ChangeKind.Limit, ChangeKind.Group])];

    /// <summary>How a series is watched and who hears of it. An override may set each of these.</summary>
    public static IReadOnlyList<MonitorSetting<SeriesOptions>> OfSeries { get; } =
    [
        Detection("transform", OneOf<Transform>(), $"Analyse the values, their differences, the log returns of prices, or the rate of a counter. {Default(Defaults.Transform)}",
            (settings, value) => settings with { Transform = value.Choice<Transform>() }) with { InStateKey = true },
        Detection("wrap", "PERIOD|none", "The period of a value on a circle, such as 360, or the total at which a counter overflows. Default: none.",
            (settings, value) => settings with { Wrap = value.Unless("none")?.Number() }) with { InStateKey = true },
        new("profile", (series, value) => series.Under(value.Choice<SeriesProfile>()))
        {
            Flag = new(OneOf<SeriesProfile>(), $"What is normal: a plant's measurements, returns whose volatility clusters, or parts that must stay as they are. {Default(SeriesProfile.Process)}"),
        },
        Detection("timezone", "ZONE", $"For times without a zone, the time of day and seasons, such as Europe/Berlin. {Default(Defaults.TimeZone.Id)}",
            (settings, value) => settings with { TimeZone = value.TimeZone() }) with { InStateKey = true },
        Detection("false_alarm_every", "N|DURATION", "The false-alarm budget of a series. Default: 4y, or 1000000 values without times.",
            (settings, value) => settings with { FalseAlarmEvery = value.CountOrDuration() }),
        Detection("across_series", "N", $"Share the budget among this many series. {Default(Defaults.AcrossSeries)}",
            (settings, value) => settings with { AcrossSeries = value.Whole() }),
        Detection("season", "N|DURATION|none", $"The period of a daily or weekly cycle in the spread, such as 1d or 390. {Default(Defaults.Season)}",
            (settings, value) => settings with { Season = value.Unless("none")?.CountOrDuration() }) with { InStateKey = true },
        Detection("detectors", "LIST", $"{AnyOf(Detectors)}. {Default(Detectors.Where(one => Defaults.Detectors.HasFlag(one)))}",
            (settings, value) => settings with { Detectors = value.Choices(Detectors).Aggregate((all, one) => all | one) }).Then(series => series with { SetsDetectors = true }),
        Detection("accept_after", "N|DURATION", $"An incident that lasts this long is the new normal. Default: {Defaults.AcceptAfter.Count} values, but from a day to half a year.",
            (settings, value) => settings with { AcceptAfter = value.CountOrDuration() }),

        Blockwise("history", "N", $"How many values the blockwise test looks back. {Default(Defaults.Blockwise.History)}",
            (test, value) => test with { History = value.Whole() }),
        Blockwise("blocks", "N", $"How many blocks it cuts them into. {Default(Defaults.Blockwise.Blocks)}",
            (test, value) => test with { Blocks = value.Whole() }),
        Blockwise("every", "N", $"How many values pass between its runs. {Default(Defaults.Blockwise.Every)}",
            (test, value) => test with { Every = value.Whole() }),
        Blockwise("statistic", "NAME", $"Its statistic: {OneOf<BlockStatistic>(", ")}. {Default(Defaults.Blockwise.Statistic)}",
            (test, value) => test with { Statistic = value.Choice<BlockStatistic>() }),

        PageFor("kinds", "LIST", $"The kinds that page; others are notices. {AnyOf(PagingKinds)}. {Default(Defaults.Paging.Kinds)}",
            (rule, value) => rule with { Kinds = value.Choices(PagingKinds) }).Then(series => series with { SetsKinds = true }),
        PageFor("directions", "LIST", $"The directions that page. {Default(Defaults.Paging.Directions)}",
            (rule, value) => rule with { Directions = value.Choices(Enum.GetValues<ChangeDirection>()) }),
        PageFor("min_ratio", "X", $"The smallest factor that pages, either way. {Default(Defaults.Paging.MinRatio)}",
            (rule, value) => rule with { MinRatio = value.Number() }),
        PageFor("lasting", "N|DURATION|none", $"A change pages only once it has lasted this long. {Default(Defaults.Paging.Lasting)}",
            (rule, value) => rule with { Lasting = value.Unless("none")?.CountOrDuration() }),
        PageFor("min_sd", "X|none", "A change of spread pages only if the larger of its two standard deviations reaches this. Default: none.",
            (rule, value) => rule with { MinSd = value.Unless("none")?.Number() }),
        new("page_for.after", (series, value) => series with { PageAfter = value.Unless("none")?.CountOrDuration() })
        {
            Flag = new("N|DURATION|none", "Until a series is this old, its changes are notices. What still lasts then pages. Default: none."),
        },

        new("silent_after", (series, value) => series with { Silence = SilenceRule.Read(value) })
        {
            Flag = new("DURATION|auto|never", "Page for a series that stops while others go on; auto is far longer than any gap it has shown. Default: never."),
        },
        new("interval", (series, value) => series with { Interval = IntervalOptions.WithLength(series.Interval, value) })
        {
            Flag = new("DURATION|none", "Make one value of each interval's ticks."),
            InStateKey = true,
        },
        new("aggregate", (series, value) => series with { Interval = IntervalOptions.WithAggregate(series.Interval, value) })
        {
            Flag = new(OneOf<Aggregate>(), $"Which value an interval gives. {Default(IntervalOptions.DefaultAggregate)}"),
            InStateKey = true,
        },
        new("only_while", (series, value) => series with { Gate = GateRule.Read(series.Gate, value) })
        {
            Parts =
            [
                ("series", new("NAME", "Readings count only while this series says that the machine runs.")),
                ("above", new("X", "It runs while that series is above this.")),
                ("below", new("X", "It runs while that series is below this.")),
                ("settle", new("N|DURATION", "Readings count again once it has run for this long.")),
            ],
        },
        new("limits", (series, value) => series with { Limits = Limits.Read(series.Limits, value) })
        {
            Parts = [("low", new("X", "One value below this pages at once.")), ("high", new("X", "One value above this pages at once."))],
        },
        new("subgroup", (series, value) => series with { Subgroup = SubgroupRule.Read(value) })
        {
            Flag = new("N|time|none", "Judge the spread within subgroups of N parts, or of those with the same time, and the level on their means."),
            InStateKey = true,
        },

        new("severity", (series, value) => series with { Alerting = series.Alerting with { Severity = value.Text() } }),
        new("labels", (series, value) => series with { Alerting = series.Alerting with { Labels = LabelReader.Add(series.Alerting.Labels, value) } }),
        new("runbook", (series, value) => series with { Alerting = series.Alerting with { Runbook = value.Url() } }),
    ];

    /// <summary>What holds for a monitor as a whole.</summary>
    public static IReadOnlyList<MonitorSetting<MonitorOptions>> OfMonitor { get; } =
    [
        new("max_series", (monitor, value) => monitor with { MaxSeries = value.Whole(1, 1_000_000_000) })
        {
            Flag = new("N", $"Refuse further series past this number. {Default(MonitorOptions.DefaultMaxSeries)}"),
        },
        new("forget_after", (monitor, value) => monitor with { ForgetAfter = value.Unless("never")?.Duration(), SetsForgetAfter = true })
        {
            Flag = new("DURATION|never", $"Forget a series that is silent this long. {Default(Durations.Format(MonitorOptions.DefaultForgetAfter))}"),
        },
        new("include", (monitor, value) => monitor with { Include = SeriesPatterns.Read(value) })
        {
            Flag = new("PATTERN", "Watch only series like this; * is any text. Repeatable.", Repeatable: true),
        },
        new("exclude", (monitor, value) => monitor with { Exclude = SeriesPatterns.Read(value) })
        {
            Flag = new("PATTERN", "Leave out series like this. Repeatable.", Repeatable: true),
        },
        new("snapshot", (monitor, value) => monitor with { SnapshotPath = value.Text() == "none" ? null : value })
        {
            Flag = new("FILE|none", "Start each series from this file of 'learn' or 'backup', and skip the readings that it already holds."),
        },
        new("overrides", (monitor, value) => monitor with { Overrides = [.. value.List().Select(entry => SeriesOverride.Read(entry.Section(), monitor.Series))] }),
        new("groups", (monitor, value) => monitor with { Groups = GroupRule.ReadAll(value) }),
        new("maintenance", (monitor, value) => monitor with { Maintenance = MaintenanceSchedule.Read(value, monitor.Detection.TimeZone) }),
    ];

    /// <summary>The settings that are also flags, by their keys.</summary>
    public static IEnumerable<(string Key, SettingFlag Flag)> Flags =>
        OfSeries.Select(setting => (setting.Key, setting.Flag)).Concat(OfMonitor.Select(setting => (setting.Key, setting.Flag)))
            .Where(setting => setting.Flag is not null).Select(setting => (setting.Key, setting.Flag!))
            .Concat(OfSeries.SelectMany(setting => setting.Parts, (setting, part) => ($"{setting.Key}.{part.Key}", part.Flag)));

    private static MonitorSetting<SeriesOptions> Detection(string key, string valueName, string help, Func<DetectionSettings, Setting, DetectionSettings> apply) =>
        new(key, (series, value) => series with { Detection = apply(series.Detection, value) }) { Flag = new(valueName, help) };

    private static MonitorSetting<SeriesOptions> Then(this MonitorSetting<SeriesOptions> setting, Func<SeriesOptions, SeriesOptions> next) =>
        setting with { Apply = (series, value) => next(setting.Apply(series, value)) };

    private static MonitorSetting<SeriesOptions> Blockwise(string key, string valueName, string help, Func<BlockwiseSettings, Setting, BlockwiseSettings> apply) =>
        Detection($"blockwise.{key}", valueName, help, (settings, value) => settings with { Blockwise = apply(settings.Blockwise, value) });

    private static MonitorSetting<SeriesOptions> PageFor(string key, string valueName, string help, Func<PagingRule, Setting, PagingRule> apply) =>
        Detection($"page_for.{key}", valueName, help, (settings, value) => settings with { Paging = apply(settings.Paging, value) });
}
