using Monitor.Host.Configuration;
using Monitor.Sinks.Events;

namespace Monitor.Host.Monitors;

internal enum Aggregate
{
    Last,
    Mean,
    Extreme,
}

internal sealed record IntervalOptions(TimeSpan Length, Aggregate Aggregate)
{
    public const Aggregate DefaultAggregate = Aggregate.Last;

    public static IntervalOptions? WithLength(IntervalOptions? inherited, Setting length) => length.Unless("none") is null
        ? null
        : new IntervalOptions(length.Duration(TimeSpan.FromMilliseconds(1), TimeSpan.FromDays(366)), inherited?.Aggregate ?? DefaultAggregate);

    public static IntervalOptions WithAggregate(IntervalOptions? interval, Setting aggregate) =>
        interval is null ? throw aggregate.Error("this needs an interval.") : interval with { Aggregate = aggregate.Choice<Aggregate>() };

    public override string ToString() => $"interval={Durations.Format(Length)} aggregate={Spelling.Of(Aggregate)}";
}
