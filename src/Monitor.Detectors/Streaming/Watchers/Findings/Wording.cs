using System.Globalization;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Watchers;

/// <summary>Figures and spans for explanations, in a form that a person can check on a plot.</summary>
internal static class Wording
{
    private static readonly (string Name, double Ticks)[] Units =
    [
        ("year", 365.25 * TimeSpan.TicksPerDay), ("day", TimeSpan.TicksPerDay), ("hour", TimeSpan.TicksPerHour), ("minute", TimeSpan.TicksPerMinute), ("second", TimeSpan.TicksPerSecond),
    ];

    /// <summary>Two digits, or three where two would round a factor to 1.</summary>
    public static string Figure(double value) => value.ToString(value is >= 10 and < 1e6 ? "F0" : value is > 0.99 and < 1.1 ? "G3" : "G2", CultureInfo.InvariantCulture);

    /// <summary>The time that a count of the latest values has taken, by their own times.</summary>
    public static string Latest(SeriesRecord record, int count) =>
        Span(count, record.Clock.Pace > 0 && count > 1 ? record.TicksBetween(record.Count - count, record.Count) * count / (count - 1) : 0);

    /// <summary>The time that a long run of values takes, nights and weekends included.</summary>
    public static string AtMeanPace(SeriesRecord record, double count) => Span(count, count * record.Clock.Pace);

    /// <summary>In the largest unit of which there are at least two.</summary>
    private static string Span(double count, double ticks)
    {
        var (name, unit) = Array.Find(Units, unit => ticks >= 2 * unit.Ticks);
        return string.Create(CultureInfo.InvariantCulture, $"{(name is null ? count : ticks / unit):N0} {name ?? "value"}s");
    }
}
