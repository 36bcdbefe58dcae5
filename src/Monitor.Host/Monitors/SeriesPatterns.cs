using System.IO.Enumeration;
using Monitor.Host.Configuration;

namespace Monitor.Host.Monitors;

/// <summary>Patterns for series names: <c>*</c> is any text and <c>?</c> any one character.</summary>
internal sealed class SeriesPatterns
{
    private readonly string[] escaped;

    public SeriesPatterns(IEnumerable<string> patterns)
    {
        Written = [.. patterns];

        // The matcher takes a backslash as an escape, but plant historians put them in names.
        escaped = [.. Written.Select(pattern => pattern.Replace(@"\", @"\\", StringComparison.Ordinal))];
    }

    public IReadOnlyList<string> Written { get; }

    public static SeriesPatterns Read(Setting setting) =>
        setting.Texts() is { Count: > 0 } patterns ? new SeriesPatterns(patterns) : throw setting.Error("the list is empty.");

    public bool Match(ReadOnlySpan<char> name)
    {
        foreach (string pattern in escaped)
        {
            if (FileSystemName.MatchesSimpleExpression(pattern, name, ignoreCase: false))
            {
                return true;
            }
        }

        return false;
    }
}
