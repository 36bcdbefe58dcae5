using Monitor.Host.Commands.Input;

namespace Monitor.Host.Commands.Inspect;

/// <summary>What <c>inspect</c> keeps of a series, whatever its length.</summary>
internal sealed class SeriesSummary : PreparedSeries
{
    public RunningMoments Moments { get; } = new();

    public PriceSigns Signs { get; } = new();

    public (double Value, DateTime? Time) First { get; private set; } = (double.NaN, null);

    public (double Value, DateTime? Time) Last { get; private set; } = (double.NaN, null);

    public double Min { get; private set; } = double.NaN;

    public double Max { get; private set; } = double.NaN;

    /// <summary>The values whose time is that of the one before.</summary>
    public long EqualTimes { get; private set; }

    protected override void TakeRaw(double value) => Signs.Add(value);

    protected override void Take(double value, DateTime? time)
    {
        EqualTimes += time is not null && time == Last.Time ? 1 : 0;
        (First, Last) = (Moments.Count == 0 ? (value, time) : First, (value, time));
        (Min, Max) = (double.MinNumber(Min, value), double.MaxNumber(Max, value));
        Moments.Add(value);
    }
}
