namespace Monitor.Host.Configuration;

/// <summary>Finds what a mistyped word was meant to be.</summary>
internal static class Nearest
{
    private const int LongestCompared = 64;

    public static string? To(string word, IEnumerable<string> choices) => choices.MinBy(choice => Distance(word, choice));

    public static bool IsSlipOf(string word, string meant) => Distance(word, meant) <= Math.Max(1, meant.Length / 3);

    /// <summary>The end of a message: the nearest choice, then all of them.</summary>
    public static string Hint(string word, IReadOnlyCollection<string> choices) => choices.Count switch
    {
        0 => "Nothing is expected here.",
        1 => $"Did you mean '{choices.First()}'?",
        _ => $"Did you mean '{To(word, choices)}'? The choices are {string.Join(", ", choices)}.",
    };

    // Edit distance in which swapping two neighbours is one slip.
    private static int Distance(string word, string choice)
    {
        string a = word[..Math.Min(word.Length, LongestCompared)].ToLowerInvariant();
        string b = choice[..Math.Min(choice.Length, LongestCompared)].ToLowerInvariant();
        int[][] cost = [.. Enumerable.Range(0, a.Length + 1).Select(i => Enumerable.Range(i, b.Length + 1).ToArray())];
        for (int i = 1; i <= a.Length; i++)
        {
            for (int j = 1; j <= b.Length; j++)
            {
                cost[i][j] = Math.Min(Math.Min(cost[i - 1][j], cost[i][j - 1]) + 1, cost[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                {
                    cost[i][j] = Math.Min(cost[i][j], cost[i - 2][j - 2] + 1);
                }
            }
        }

        return cost[a.Length][b.Length];
    }
}
