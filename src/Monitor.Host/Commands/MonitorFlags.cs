using System.CommandLine;
using Monitor.Host.Configuration;

namespace Monitor.Host.Commands;

/// <summary>A flag for each setting of a monitor's detection. Flags and files go through the same reader, so they mean the same.</summary>
internal sealed class MonitorFlags
{
    private readonly (string Key, Option<string> Flag)[] single =
    [
        Flag("profile", "process|returns", "What is normal: steady measurements (the default), or returns whose volatility clusters."),
        Flag("false_alarm_every", "N|DURATION", "The false-alarm budget of a series. Default: 4y, or 1000000 values without times."),
        Flag("across_series", "N", "Share the budget among this many series."),
        Flag("season", "N|DURATION", "The period of a daily or weekly cycle in the spread, such as 1d or 390."),
        Flag("detectors", "LIST", "Any of ratio, blockwise and sequential, with commas. Default: all."),
        Flag("accept_after", "N|DURATION", "An incident that lasts this long is the new normal. Default: 2000."),
        Flag("blockwise.history", "N", "How many values the blockwise test looks back."),
        Flag("blockwise.blocks", "N", "How many blocks it cuts them into."),
        Flag("blockwise.every", "N", "How many values pass between its runs."),
        Flag("blockwise.statistic", "NAME", "Its statistic: fourier, gini, log, cf or max."),
        Flag("page_for.kinds", "LIST", "The kinds that page, of variance, kurtosis and flatline. Others are notices."),
        Flag("page_for.directions", "LIST", "The directions that page: up, down or both with a comma."),
        Flag("page_for.min_ratio", "X", "The smallest factor that pages, either way."),
        Flag("interval", "DURATION", "Make one value of each interval's ticks."),
        Flag("aggregate", "last|mean", "Which value an interval gives. Default: last."),
        Flag("max_series", "N", "Refuse further series past this number. Default: 200000."),
        Flag("forget_after", "DURATION|never", "Forget a series that is silent this long. Default: 90d."),
    ];

    private readonly (string Key, Option<string[]> Flag)[] repeated =
    [
        ("include", new("--include") { HelpName = "PATTERN", Description = "Watch only series like this; * is any text. Repeatable." }),
        ("exclude", new("--exclude") { HelpName = "PATTERN", Description = "Leave out series like this. Repeatable." }),
    ];

    public void AddTo(Command command)
    {
        foreach (var flag in single.Select(entry => (Option)entry.Flag).Concat(repeated.Select(entry => entry.Flag)))
        {
            command.Add(flag);
        }
    }

    /// <summary>Puts the flags that were given in the place of the monitor's own settings.</summary>
    public void Overlay(ParseResult parsed, Section monitor)
    {
        foreach (var (key, flag) in single)
        {
            if (parsed.GetValue(flag) is { } text)
            {
                monitor.Override(key, new Setting(flag.Name, text));
            }
        }

        foreach (var (key, flag) in repeated)
        {
            if (parsed.GetValue(flag) is { Length: > 0 } texts)
            {
                monitor.Override(key, new Setting(flag.Name, [.. texts.Select(text => new Setting(flag.Name, text))]));
            }
        }
    }

    private static (string, Option<string>) Flag(string key, string helpName, string description) =>
        (key, new Option<string>("--" + key.Replace('_', '-').Replace('.', '-')) { HelpName = helpName, Description = description });
}
