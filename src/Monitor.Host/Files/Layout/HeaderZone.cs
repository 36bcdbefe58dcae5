using System.Globalization;
using System.Text.RegularExpressions;
using Monitor.Host.Decoding.Times;

namespace Monitor.Host.Files.Layout;

/// <summary>Finds the zone in the name of a column of times: <c>Date Time, GMT+02:00</c>, <c>time (Europe/Berlin)</c>, <c>Zeit (MEZ)</c>.</summary>
internal static partial class HeaderZone
{
    /// <summary>The zone if there is one, and a warning where letters leave a doubt.</summary>
    public static (TimeZoneInfo? Zone, string? Doubt) Of(Column column)
    {
        if (Offset().Match(column.Name) is { Success: true } offset)
        {
            int Number(string group) => offset.Groups[group].Success ? int.Parse(offset.Groups[group].ValueSpan, CultureInfo.InvariantCulture) : 0;
            return (Fixed(Math.Min((60 * Number("hours")) + Number("minutes"), 14 * 60) * (offset.Groups["sign"].Value == "+" ? 1 : -1)), null);
        }

        if (MinutesToUtc().Match(column.Name) is { Success: true } bias)
        {
            return (Fixed(-Math.Clamp(int.Parse(bias.ValueSpan, CultureInfo.InvariantCulture), -14 * 60, 14 * 60)), null);
        }

        string place = column.Name.Contains("CET/CEST", StringComparison.Ordinal) || column.Name.Contains("MEZ/MESZ", StringComparison.Ordinal)
            ? "Europe/Berlin" : Place().Match(column.Name).Value;
        if (place.Length > 0 && TimeZoneInfo.TryFindSystemTimeZoneById(place, out var zone))
        {
            return (zone, null);
        }

        return Capitals().Matches(column.Name).Select(word => DateWords.TryFind(word.ValueSpan, out var meaning) ? meaning : default)
            .Where(meaning => meaning.Kind is DateWordKind.Zone or DateWordKind.UnclearZone).ToList() switch
        {
            [] when ZoneInWords().IsMatch(column.Name) => (null, $"{column} names a zone in words, and is read as UTC. Give the zone with --timezone."),
            [] or [(DateWordKind.Zone, 0)] => (null, null),
            [(DateWordKind.Zone, var minutes)] when Fixed(minutes) is var steady =>
                (steady, $"{column} is read as {steady.Id} all year. If its clock changes in summer, give the zone with --timezone."),
            _ => (null, $"{column} names a zone by letters that do not settle it, and is read as UTC. Give the zone with --timezone."),
        };
    }

    private static TimeZoneInfo Fixed(int minutes)
    {
        string name = string.Create(CultureInfo.InvariantCulture, $"UTC{(minutes < 0 ? '-' : '+')}{Math.Abs(minutes) / 60:00}:{Math.Abs(minutes) % 60:00}");
        return TimeZoneInfo.CreateCustomTimeZone(name, TimeSpan.FromMinutes(minutes), name, name);
    }

    [GeneratedRegex(@"(?:(?i:GMT|UTC) ?|[(\[](?=.[0-9]{2}:?[0-9]{2}[)\]]))(?<sign>[-+\u2212]) ?(?<hours>[01]?[0-9])(?::?(?<minutes>[0-5][0-9]))?(?![0-9])")]
    private static partial Regex Offset();

    // Windows follows a zone's name with the minutes to add for UTC.
    [GeneratedRegex(@"(?<=\p{L}\) ?\()-?[0-9]{1,3}(?=\)$)")]
    private static partial Regex MinutesToUtc();

    [GeneratedRegex("(?:Standard|Daylight|Summer|Eastern|Central|Mountain|Pacific|European) Time", RegexOptions.IgnoreCase)]
    private static partial Regex ZoneInWords();

    [GeneratedRegex("[A-Z][a-z]+(?:/[A-Z][A-Za-z_-]+){1,2}")]
    private static partial Regex Place();

    [GeneratedRegex("(?<![A-Za-z])[A-Z]{2,4}(?![A-Za-z])")]
    private static partial Regex Capitals();
}
