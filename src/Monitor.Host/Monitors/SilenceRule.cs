using Monitor.Host.Configuration;

namespace Monitor.Host.Monitors;

/// <summary><c>silent_after</c>, unless that is <c>never</c>.</summary>
/// <param name="After">Null is <c>auto</c>.</param>
internal sealed record SilenceRule(TimeSpan? After)
{
    public static SilenceRule? Read(Setting setting) => setting.Text() switch
    {
        "never" => null,
        "auto" => new SilenceRule(After: null),
        var text when Durations.Parse(text) is null => throw setting.Error("expected never, auto or a duration such as 30s, 15m or 3d."),
        _ => new SilenceRule(setting.Duration(TimeSpan.FromMilliseconds(1), TimeSpan.FromDays(3653))),
    };
}
