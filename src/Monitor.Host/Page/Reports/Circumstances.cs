using Monitor.Host.Configuration;
using Monitor.Host.Monitors;
using Monitor.Host.Page.Markup;
using Monitor.Host.Page.Tuning;

namespace Monitor.Host.Page.Reports;

/// <summary>What a reader who did not run the command needs to judge its report: the settings, and what was skipped or doubtful.</summary>
/// <param name="arguments">The command line.</param>
/// <param name="monitor">The monitor, if it came from a configuration.</param>
internal sealed class Circumstances(IEnumerable<string> arguments, Section? monitor)
{
    private const int MostShown = 50;

    // They do not bear on the results, and may hold a password.
    private static readonly string[] Alerting = ["labels", "runbook", "severity"];

    private readonly List<string> remarks = [];
    private long remarkCount;

    public void Remark(string text)
    {
        if (remarkCount++ < MostShown)
        {
            remarks.Add(text);
        }
    }

    public Html ToHtml()
    {
        string command = string.Join(' ', arguments.Select(argument => argument.Contains(' ', StringComparison.Ordinal) ? $"'{argument}'" : argument).Prepend("sigmawatch"));
        var overrides = monitor?["overrides"]?.List().Take(MostShown).Select(entry => $"override: {Written(entry.Section(), "series")}") ?? [];
        string[] settings = monitor is null ? [command] : [command, $"monitor: {Written(monitor, "name")}", .. overrides];
        string[] said = remarkCount > MostShown ? [.. remarks, $"{Parts.Number(remarkCount - MostShown)} more are on standard error."] : [.. remarks];
        return Html.Of($"""
            {(said.Length == 0 ? Html.None : Folded(Parts.Count(remarkCount, "remark") + " on the data", said.Select(text => Html.Of($"{text}")), isOpen: true))}
            {Folded("Settings", settings.Select(line => Html.Of($"<code>{line}</code>")), isOpen: false)}
            """);
    }

    private static Html Folded(string title, IEnumerable<Html> items, bool isOpen) => Html.Of($"""
        <details class="card"{(isOpen ? " open" : "")}><summary>{title}</summary><ul class="circumstances">{items.Select(item => Html.Of($"<li>{item}</li>"))}</ul></details>
        """);

    private static string Written(Section section, string firstKey)
    {
        var keys = MonitorSettings.OfSeries.Select(setting => setting.Key).Concat(MonitorSettings.OfMonitor.Select(setting => setting.Key))
            .Except([.. Alerting, "overrides"]).Prepend(firstKey);
        return string.Join(", ", keys.Where(key => section.At(key) is not null).Select(key => $"{key}: {OverrideYaml.Text(section.At(key)!.AsWritten())}"));
    }
}
