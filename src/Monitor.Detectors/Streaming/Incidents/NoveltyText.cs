using System.Globalization;
using Monitor.Detectors.Streaming.Memory;
using Monitor.Detectors.Streaming.Numerics;

namespace Monitor.Detectors.Streaming.Incidents;

/// <summary>Says why a reading of the long memory is news, in figures that a person can check on a plot.</summary>
internal static class NoveltyText
{
    private static readonly (string Name, double Ticks)[] Units =
    [
        ("year", 365.25 * TimeSpan.TicksPerDay), ("day", TimeSpan.TicksPerDay), ("hour", TimeSpan.TicksPerHour), ("minute", TimeSpan.TicksPerMinute), ("second", TimeSpan.TicksPerSecond),
    ];

    /// <param name="found">The reading.</param>
    /// <param name="remembered">The values that it is compared with.</param>
    /// <param name="pace">The ticks from value to value, or 0.</param>
    public static string Of(in Novelty found, double remembered, double pace)
    {
        var isRise = found.Direction == ChangeDirection.Up;
        var factor = LogScale.ToNumber(isRise ? found.Excess : -found.Excess);
        var (times, window, past) = ($"{Figure(factor)} times", Span(found.Length, pace), $"of the last {Span(remembered, pace)}");
        return found.View switch
        {
            View.Swing => $"it swings within {Span(Block.SwingLag, pace)} by {times} the most {past}",
            View.SlowSwing => $"it swings within {Span(Block.SlowSwingLag, pace)} by {times} the most {past}",
            View.ForLevel => $"for this level, at least {times} the roughest {window} {past}",
            View.ForTimeOfDay => $"for this time of day, at least {times} the roughest {window} {past}",
            View.ForRecentPast => $"it has grown rougher within {window}, by at least {times} the most {past}",
            View.Spikes => $"spikes keep coming, the latest {times} a typical one",
            View.Jump => $"one return of {times} the usual size",
            View.Volatility => $"the returns of the last {window} are {times} the usual size",
            _ => $"{times} the {(isRise ? "roughest" : "calmest")} {window} {past}",
        };
    }

    private static string Figure(double value) => value.ToString(value is >= 10 and < 1e6 ? "F0" : "G2", CultureInfo.InvariantCulture);

    /// <summary>In the largest unit of which there are at least two.</summary>
    private static string Span(double values, double pace)
    {
        var (name, ticks) = Array.Find(Units, unit => values * pace >= 2 * unit.Ticks);
        return string.Create(CultureInfo.InvariantCulture, $"{(name is null ? values : values * pace / ticks):N0} {name ?? "value"}s");
    }
}
