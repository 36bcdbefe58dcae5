using System.Text.RegularExpressions;
using CsCheck;
using Monitor.Host.Monitors;
using Monitor.Tests;

namespace Monitor.Host.Tests.Monitors;

public sealed class SeriesPatternTests
{
    [Fact]
    public void A_pattern_matches_what_its_regular_expression_does() =>
        Gen.Select(Gen.Char[@"ab\*?"].Array[1, 8], Gen.Char[@"ab\*"].Array[1, 9]).ForAll(20_000, (pattern, name) =>
        {
            string expression = string.Concat(pattern.Select(part => part switch { '*' => ".*", '?' => ".", _ => Regex.Escape($"{part}") }));
            Assert.Equal(Regex.IsMatch(name, $"^{expression}$"), new SeriesPatterns([new string(pattern)]).Match(name));
        });

    [Theory]
    [InlineData("*", "b", false)]
    [InlineData("*", "a", true)]
    [InlineData("*a", "b", false)]
    [InlineData("*?", "a", true)]
    public void Hundreds_of_stars_are_matched_without_trying_each_way_to_place_them(string repeated, string last, bool matches) =>
        Assert.Equal(matches, new SeriesPatterns([string.Concat(Enumerable.Repeat(repeated, 255)) + last]).Match(new string('a', 500)));
}
