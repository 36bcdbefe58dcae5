using Monitor.Detectors.Streaming;
using Monitor.Host.Configuration;

namespace Monitor.Host.Monitors.Gates;

/// <summary>The setting <c>only_while</c>.</summary>
/// <param name="Series">The gate's name as it was written.</param>
/// <param name="Above">The gate's value must be greater than this.</param>
/// <param name="Below">It must be less than this.</param>
/// <param name="Settle">How long it must have been so, as a duration or as a count of the gate's readings.</param>
internal sealed record GateRule(Setting Series, double? Above, double? Below, Extent? Settle)
{
    /// <summary>Null until <see cref="Within"/>.</summary>
    public NameTemplate? Template { get; private init; }

    public static GateRule? Read(GateRule? inherited, Setting setting)
    {
        if (setting.Unless("none")?.Section() is not { } keys)
        {
            return null;
        }

        var series = inherited is null ? keys.Required("series") : keys["series"] ?? inherited.Series;
        double? above = keys["above"] is { } low ? low.Unless("none")?.Number() : inherited?.Above;
        double? below = keys["below"] is { } high ? high.Unless("none")?.Number() : inherited?.Below;
        var settle = keys["settle"] is { } wait ? wait.Unless("none")?.CountOrDuration() : inherited?.Settle;
        keys.RefuseUnknownKeys();
        if (above is null && below is null)
        {
            throw setting.Error("only_while needs 'above' or 'below', to say at which values the machine runs.");
        }

        return above >= below ? throw setting.Error("no value can be greater than 'above' and less than 'below'.") : new GateRule(series, above, below, settle)
        {
            Template = series == inherited?.Series ? inherited.Template : null,
        };
    }

    /// <summary>Binds the placeholders to the patterns of the override that the rule was written in, or to none for a monitor's own rule.</summary>
    public GateRule Within(SeriesPatterns? patterns) => Template is null ? this with { Template = new NameTemplate(Series, patterns) } : this;

    public bool Holds(double value) => !(value <= Above) && !(value >= Below);
}
