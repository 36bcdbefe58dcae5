using System.Text.RegularExpressions;
using Monitor.Host.Configuration;
using Monitor.Host.Decoding.Values;

namespace Monitor.Host.Decoding.Times;

/// <summary>A pattern in the manner of strptime. The framework's own patterns have no weeks, days of the year, nanoseconds or foreign months.</summary>
internal sealed partial class TimePattern(string pattern) : TimeFormat
{
    private readonly string expanded = Shorthand().Replace(pattern, match => match.Value switch { "%F" => "%Y-%m-%d", "%T" => "%H:%M:%S", _ => match.Value });

    public override string Text => pattern;

    public override string Description => Excerpt.Of(pattern);

    public bool HasClock => expanded.Contains("%H", StringComparison.Ordinal) || expanded.Contains("%I", StringComparison.Ordinal);

    public static TimePattern Parse(Setting setting) => setting.Text() is var text && text.Contains('%') && Valid().IsMatch(text)
        ? new TimePattern(text)
        : throw setting.Error(
            $"{Excerpt.Of(text)} is not a time format. Write it like '%d/%m/%Y %H:%M:%S', with %Y %y %m %b %d %j %G %V %u %a %H %I %p %M %S %f %z %Z %F %T; "
            + "or give spreadsheet, ticks or filetime.");

    public override bool TryRead(ReadOnlySpan<char> text, out WrittenTime time)
    {
        time = default;
        var scanner = new PatternScanner(text.Trim());
        for (int at = 0; at < expanded.Length; at++)
        {
            if (!(expanded[at] == '%' ? scanner.TryDirective(expanded[++at]) : scanner.TryLiteral(expanded[at])))
            {
                return false;
            }
        }

        return scanner.TryFinish(out time);
    }

    [GeneratedRegex("%.")]
    private static partial Regex Shorthand();

    [GeneratedRegex(@"\A(?:[^%]|%[YymbBdejGVuaAHIpMSfzZFT%]){1,200}\z")]
    private static partial Regex Valid();
}
