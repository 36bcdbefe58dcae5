using Monitor.Host.Commands.Input;
using Monitor.Host.Monitors;
using Monitor.Sinks.Events;

namespace Monitor.Host.Commands.Inspect;

/// <summary>What <c>inspect</c> keeps of a series, whatever its length.</summary>
internal sealed class SeriesSummary : PreparedSeries
{
    private FirstValues? firstValues;

    public RunningMoments Moments { get; } = new();

    public (double Value, DateTime? Time) First { get; private set; } = (double.NaN, null);

    public (double Value, DateTime? Time) Last { get; private set; } = (double.NaN, null);

    public double Min { get; private set; } = double.NaN;

    public double Max { get; private set; } = double.NaN;

    /// <summary>The values whose time is that of the one before.</summary>
    public long EqualTimes { get; private set; }

    /// <summary>Always with a transform and a profile: the present ones, where nothing speaks against them.</summary>
    public Advice Advise(CommandInput input)
    {
        var advice = (firstValues ?? new FirstValues(Index)).Advise(Name, input.File) ?? new("nothing in the values speaks against the present settings");
        string profile = input.Monitor.For(Name).IsQuality ? "quality" : Spelling.Of(Detection.Profile);
        return advice with { Transform = advice.Transform ?? Spelling.Of(Detection.Transform), Profile = advice.Profile ?? profile };
    }

    protected override void TakeRaw(double value, DateTime? time) => (firstValues ??= new FirstValues(Index)).Add(value, time?.Ticks ?? 0);

    protected override void Take(double value, DateTime? time)
    {
        EqualTimes += time is not null && time == Last.Time ? 1 : 0;
        (First, Last) = (Moments.Count == 0 ? (value, time) : First, (value, time));
        (Min, Max) = (double.MinNumber(Min, value), double.MaxNumber(Max, value));
        Moments.Add(value);
    }
}
