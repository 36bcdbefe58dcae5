using System.Globalization;

namespace Monitor.Host.Monitors.Quality;

/// <summary>Tells from their times whether values are parts that were measured in subgroups.</summary>
internal static class SubgroupSigns
{
    /// <summary>Further times are not looked at.</summary>
    public const int MostTimes = 128;

    public const int FewestSubgroups = 8;
    public const int LargestSubgroup = 15;

    // A pause between subgroups is this many times as long as the gaps within them. Readings with coarse times share them too, but have no such pause.
    private const int PauseOverGap = 10;
    private const long ShortestPause = 2 * TimeSpan.TicksPerMinute;

    /// <summary>The value for <c>subgroup</c>, or null where the times show none.</summary>
    public static string? In(IReadOnlyList<long> ticks)
    {
        long[] gaps = [.. ticks.Zip(ticks.Skip(1), (earlier, later) => later - earlier)];
        if (gaps.Length < FewestSubgroups)
        {
            return null;
        }

        long pause = Math.Max(ShortestPause, PauseOverGap * gaps.Order().ElementAt(gaps.Length / 4));
        int[] ends = [.. Enumerable.Range(0, gaps.Length).Where(place => gaps[place] >= pause)];
        int[] sizes = [.. ends.Zip(ends.Skip(1), (earlier, later) => later - earlier)];
        if (sizes.Length < FewestSubgroups - 2 || sizes.CountBy(size => size).MaxBy(size => size.Value) is not ( >= 2 and <= LargestSubgroup and var usual, var count))
        {
            return null;
        }

        return gaps.All(gap => gap == 0 || gap >= pause) && 3 * count >= sizes.Length ? "time"
            : count == sizes.Length && ends[0] + 1 == usual ? usual.ToString(CultureInfo.InvariantCulture)
            : null;
    }
}
