using System.Globalization;
using System.Text.RegularExpressions;

namespace Monitor.Host.Configuration;

/// <summary>Durations as people write them: <c>500ms</c>, <c>1.5h</c>, <c>1h30m</c>, <c>4y</c>, <c>2 hours</c>.</summary>
internal static partial class Durations
{
    private static readonly (string Unit, TimeSpan Length)[] Units =
    [
        ("y", TimeSpan.FromDays(365.25)), ("w", TimeSpan.FromDays(7)), ("d", TimeSpan.FromDays(1)), ("h", TimeSpan.FromHours(1)),
        ("m", TimeSpan.FromMinutes(1)), ("s", TimeSpan.FromSeconds(1)), ("ms", TimeSpan.FromMilliseconds(1)),
    ];

    private static readonly TimeSpan Longest = TimeSpan.FromDays(365.25 * 10_000);

    public static TimeSpan? Parse(string text)
    {
        var match = Pattern().Match(UnitWord().Replace(text, word => word.Value[..1].ToLowerInvariant()));
        double ticks = match.Groups["number"].Captures.Zip(match.Groups["unit"].Captures).Sum(part =>
            double.Parse(part.First.Value, CultureInfo.InvariantCulture) * Units.First(known => known.Unit == part.Second.Value).Length.Ticks);
        return ticks >= 1 && ticks <= Longest.Ticks ? TimeSpan.FromTicks((long)Math.Round(ticks)) : null;
    }

    public static string Format(TimeSpan duration)
    {
        var (unit, length) = Units.FirstOrDefault(known => duration.Ticks % known.Length.Ticks == 0, Units[^1]);
        return string.Create(CultureInfo.InvariantCulture, $"{duration / length}{unit}");
    }

    [GeneratedRegex("(?<![a-z])(?:year|week|day|hour|hr|minute|min|second|sec)s?(?![a-z])", RegexOptions.IgnoreCase)]
    private static partial Regex UnitWord();

    [GeneratedRegex(@"^(?:(?<number>[0-9]+(?:\.[0-9]+)?) ?(?<unit>ms|[smhdwy]) ?)+\z")]
    private static partial Regex Pattern();
}
