using System.Text.RegularExpressions;
using Monitor.Host.Configuration;

namespace Monitor.Host.Monitors;

/// <summary>The group of one series.</summary>
/// <param name="Name">The group's name, with its placeholders filled in.</param>
/// <param name="AtLeast">How many series must page to open an upset.</param>
/// <param name="Within">How close in event time their pages must be.</param>
internal sealed record SeriesGroup(string Name, int AtLeast, TimeSpan Within);

/// <summary>An entry of <c>groups</c>.</summary>
internal sealed partial class GroupRule
{
    public const int DefaultAtLeast = 3;

    private const int LargestAtLeast = 1000;
    private const int LongestName = 100;

    private static readonly TimeSpan DefaultWithin = TimeSpan.FromHours(1);
    private static readonly TimeSpan LongestWithin = TimeSpan.FromDays(366);

    private readonly SeriesGroup group;
    private readonly SeriesPatterns patterns;

    private GroupRule(SeriesGroup group, SeriesPatterns patterns) => (this.group, this.patterns) = (group, patterns);

    public static IReadOnlyList<GroupRule> ReadAll(Setting list) => [.. list.List().Select(entry => Read(entry.Section()))];

    /// <summary>Null for a series that the entry does not match.</summary>
    public SeriesGroup? For(string series)
    {
        if (!patterns.Match(series))
        {
            return null;
        }

        if (!Placeholder().IsMatch(group.Name))
        {
            return group;
        }

        var texts = patterns.Written.Select(pattern => StarTexts(pattern, series)).First(texts => texts is not null)!;
        return group with { Name = Placeholder().Replace(group.Name, found => texts[NumberOf(found) - 1]) };
    }

    private static GroupRule Read(Section entry)
    {
        var name = entry.Required("name");
        var patterns = SeriesPatterns.Read(entry.Required("series"));
        if (name.Text().Length > LongestName)
        {
            throw name.Error($"a name has up to {LongestName} characters.");
        }

        int stars = patterns.Written.Min(pattern => pattern.Count(c => c == '*'));
        if (Placeholder().Matches(name.Text()).FirstOrDefault(found => NumberOf(found) > stars) is { } unfilled)
        {
            throw name.Error($"{unfilled.Value} stands for the text that a * of 'series' matches, but that pattern has {(stars == 0 ? "no *" : $"only {stars}")}.");
        }

        int atLeast = entry["at_least"]?.Whole(2, LargestAtLeast) ?? DefaultAtLeast;
        var within = entry["within"]?.Duration(TimeSpan.FromMilliseconds(1), LongestWithin) ?? DefaultWithin;
        return new GroupRule(new SeriesGroup(name.Text(), atLeast, within), patterns);
    }

    // Each star takes as little as it can. Null if the name does not match.
    private static List<string>? StarTexts(string pattern, string name)
    {
        string[] pieces = pattern.Split('*');
        if (!StandsAt(pieces[0], name, 0))
        {
            return null;
        }

        List<string> texts = [];
        int from = pieces[0].Length;
        for (int i = 1; i < pieces.Length; i++)
        {
            int last = name.Length - pieces[i].Length;
            int at = i == pieces.Length - 1 ? Math.Max(from, last) : from;
            while (at <= last && !StandsAt(pieces[i], name, at))
            {
                at++;
            }

            if (at > last)
            {
                return null;
            }

            texts.Add(name[from..at]);
            from = at + pieces[i].Length;
        }

        return texts;
    }

    private static bool StandsAt(string piece, string name, int at) =>
        at + piece.Length <= name.Length && piece.Index().All(letter => letter.Item == '?' || letter.Item == name[at + letter.Index]);

    private static int NumberOf(Match placeholder) => placeholder.Value[1] - '0';

    [GeneratedRegex(@"\{[1-9]\}")]
    private static partial Regex Placeholder();
}
