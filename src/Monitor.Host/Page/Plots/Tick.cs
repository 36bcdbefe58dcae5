using Monitor.Host.Page.Markup;
using Monitor.Sinks.Events;

namespace Monitor.Host.Page.Plots;

/// <summary>A label of a horizontal axis.</summary>
/// <param name="Index">Its place on the axis.</param>
/// <param name="Label">Its text, in UTC.</param>
/// <param name="Time">The time that it names, where another zone would name that differently.</param>
internal readonly record struct Tick(long Index, string Label, DateTime? Time = null)
{
    public Html ToText(string style, double share, double y) => Html.Of(
        $"""<text class="{style}" x="{100 * share:0.##}%" y="{y:0.#}"{(Time is { } time ? Html.Of($" data-time=\"{Spelling.Time(time)}\"") : Html.None)}>{Label}</text>""");
}
