using System.CommandLine;
using Monitor.Host.Configuration;
using Monitor.Host.Monitors;

namespace Monitor.Host.Commands;

/// <summary>The flags of <see cref="MonitorSettings"/>. Flags and files go through the same reader, so they mean the same.</summary>
internal sealed class MonitorFlags
{
    private readonly List<(string Key, Option Flag)> added = [];

    /// <summary>The flag of one setting that takes a single value, for a command that has few of them.</summary>
    public static (string Key, Option<string> Flag) Of(string key) => (key, (Option<string>)Create(key, MonitorSettings.Flags.Single(setting => setting.Key == key).Flag));

    /// <summary>Adds those that the command does not have yet.</summary>
    public void AddTo(Command command)
    {
        foreach (var (key, flag) in MonitorSettings.Flags.Select(setting => (setting.Key, Create(setting.Key, setting.Flag))))
        {
            if (command.Options.All(known => known.Name != flag.Name))
            {
                command.Add(flag);
                added.Add((key, flag));
            }
        }
    }

    /// <summary>Puts the flags that were given in the place of the monitor's own settings.</summary>
    public void Overlay(ParseResult parsed, Section monitor)
    {
        foreach (var (key, flag) in added)
        {
            if (flag is Option<string> single && parsed.GetValue(single) is { } text)
            {
                monitor.Override(key, new Setting(flag.Name, text));
            }
            else if (flag is Option<string[]> repeated && parsed.GetValue(repeated) is { Length: > 0 } texts)
            {
                monitor.Override(key, new Setting(flag.Name, [.. texts.Select(item => new Setting(flag.Name, item))]));
            }
        }
    }

    private static Option Create(string key, SettingFlag described)
    {
        string name = "--" + key.Replace('_', '-').Replace('.', '-');
        Option flag = described.Repeatable ? new Option<string[]>(name) : new Option<string>(name);
        (flag.HelpName, flag.Description) = (described.ValueName, described.Help);
        return flag;
    }
}
