using System.Text.RegularExpressions;
using Monitor.Host.Configuration;

namespace Monitor.Host.Monitors;

/// <summary>A name in which <c>{1}</c> stands for the text that the first <c>*</c> of a pattern has matched, <c>{2}</c> for the second, and so on.</summary>
internal sealed partial class NameTemplate
{
    private readonly string text;
    private readonly SeriesPatterns? patterns;

    /// <param name="name">The template.</param>
    /// <param name="patterns">The <c>series</c> of its list entry, if it stands in one.</param>
    public NameTemplate(Setting name, SeriesPatterns? patterns)
    {
        (text, this.patterns) = (name.Text(), patterns);
        int stars = patterns?.Written.Min(pattern => pattern.Count(c => c == '*')) ?? 0;
        if (Placeholder().Matches(text).FirstOrDefault(found => NumberOf(found) > stars) is { } unfilled)
        {
            string lack = patterns is null ? "only an override has such a pattern" : $"that pattern has {(stars == 0 ? "no *" : $"only {stars}")}";
            throw name.Error($"{unfilled.Value} stands for the text that a * of 'series' matches, but {lack}.");
        }
    }

    /// <summary>A pattern that matches every name that the template can give.</summary>
    public string AsPattern => Placeholder().Replace(text, "*");

    /// <summary>The name for a series that the patterns match.</summary>
    public string For(string series)
    {
        if (!Placeholder().IsMatch(text))
        {
            return text;
        }

        var texts = patterns!.Written.Select(pattern => StarTexts(pattern, series)).First(texts => texts is not null)!;
        return Placeholder().Replace(text, found => texts[NumberOf(found) - 1]);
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
