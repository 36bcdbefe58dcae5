using System.Globalization;
using System.Text;
using System.Text.Json;

namespace Monitor.Sinks.Events;

/// <summary>How names, times and figures are written wherever a user reads them.</summary>
internal static class Spelling
{
    /// <summary>An enum member in lower case with hyphens: <c>log-return</c>.</summary>
    public static string Of<T>(T member)
        where T : struct, Enum => Names<T>.ByMember[member];

    public static string? Of<T>(T? member)
        where T : struct, Enum => member is { } value ? Of(value) : null;

    /// <summary>RFC 3339 in UTC, with as many decimals as the time has.</summary>
    public static string Time(DateTime time) => time.ToString("yyyy-MM-dd'T'HH:mm:ss.FFFFFFF'Z'", CultureInfo.InvariantCulture);

    /// <summary>A time for a sentence: the day alone at midnight.</summary>
    public static string Moment(DateTime time) =>
        time.ToString(time.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss 'UTC'", CultureInfo.InvariantCulture);

    /// <summary>Three significant digits, or all those before the point up to a million.</summary>
    public static string Figure(double value) =>
        value.ToString(Math.Abs(value) is >= 999.5 and < 1e6 ? "F0" : "g3", CultureInfo.InvariantCulture);

    /// <summary>Users' text with control characters escaped, so that it can neither forge a line nor drive a terminal.</summary>
    public static string Printable(string text)
    {
        if (!text.Any(char.IsControl))
        {
            return text;
        }

        var escaped = new StringBuilder();
        foreach (char c in text)
        {
            _ = char.IsControl(c) ? escaped.Append(CultureInfo.InvariantCulture, $"\\u{(int)c:x4}") : escaped.Append(c);
        }

        return escaped.ToString();
    }

    private static class Names<T>
        where T : struct, Enum
    {
        public static readonly Dictionary<T, string> ByMember =
            Enum.GetValues<T>().ToDictionary(member => member, member => JsonNamingPolicy.KebabCaseLower.ConvertName(member.ToString()));
    }
}
