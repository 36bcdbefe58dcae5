using Monitor.Host.Configuration;

namespace Monitor.Host.Monitors;

/// <summary>An entry of <see cref="MonitorSettings"/>.</summary>
/// <param name="Key">Its key, with a dot where it is nested: <c>page_for.kinds</c>.</param>
/// <param name="Apply">Gives the options with a written value in force.</param>
internal sealed record MonitorSetting<TOptions>(string Key, Func<TOptions, Setting, TOptions> Apply)
{
    /// <summary>Null for a setting that only a file can hold.</summary>
    public SettingFlag? Flag { get; init; }

    /// <summary>The flags of the keys below it, for a setting that reads several keys together.</summary>
    public IReadOnlyList<(string Key, SettingFlag Flag)> Parts { get; init; } = [];

    /// <summary>It can change <see cref="SeriesOptions.StateKey"/>, so an override's value is kept with the state. Such a value is a single text.</summary>
    public bool InStateKey { get; init; }
}

internal sealed record SettingFlag(string ValueName, string Help, bool Repeatable = false);
