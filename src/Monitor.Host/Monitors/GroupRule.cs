using Monitor.Host.Configuration;

namespace Monitor.Host.Monitors;

/// <summary>The group of one series.</summary>
/// <param name="Name">The group's name, with its placeholders filled in.</param>
/// <param name="AtLeast">How many series must page to open an upset.</param>
/// <param name="Within">How close in event time their pages must be.</param>
internal sealed record SeriesGroup(string Name, int AtLeast, TimeSpan Within);

/// <summary>An entry of <c>groups</c>.</summary>
internal sealed class GroupRule
{
    public const int DefaultAtLeast = 3;

    private const int LargestAtLeast = 1000;
    private const int LongestName = 100;

    private static readonly TimeSpan DefaultWithin = TimeSpan.FromHours(1);
    private static readonly TimeSpan LongestWithin = TimeSpan.FromDays(366);

    private readonly SeriesGroup group;
    private readonly SeriesPatterns patterns;
    private readonly NameTemplate name;

    private GroupRule(SeriesGroup group, SeriesPatterns patterns, NameTemplate name) => (this.group, this.patterns, this.name) = (group, patterns, name);

    public static IReadOnlyList<GroupRule> ReadAll(Setting list) => [.. list.List().Select(entry => Read(entry.Section()))];

    /// <summary>Null for a series that the entry does not match.</summary>
    public SeriesGroup? For(string series) => patterns.Match(series) ? group with { Name = name.For(series) } : null;

    private static GroupRule Read(Section entry)
    {
        var name = entry.Required("name");
        var patterns = SeriesPatterns.Read(entry.Required("series"));
        if (name.Text().Length > LongestName)
        {
            throw name.Error($"a name has up to {LongestName} characters.");
        }

        int atLeast = entry["at_least"]?.Whole(2, LargestAtLeast) ?? DefaultAtLeast;
        var within = entry["within"]?.Duration(TimeSpan.FromMilliseconds(1), LongestWithin) ?? DefaultWithin;
        return new GroupRule(new SeriesGroup(name.Text(), atLeast, within), patterns, new NameTemplate(name, patterns));
    }
}
