using System.CommandLine;
using System.Globalization;
using Monitor.Host.Configuration;

namespace Monitor.Host.Commands.Replay;

/// <summary><c>--from</c> and <c>--to</c>.</summary>
internal sealed class TimeRangeFlags
{
    private static readonly string[] Formats =
        ["yyyy-MM-dd", "yyyy-MM-dd H:mmK", "yyyy-MM-dd H:mm:ss.FFFFFFFK", "yyyy-MM-dd'T'H:mmK", "yyyy-MM-dd'T'H:mm:ss.FFFFFFFK"];

    private readonly Option<string> from = new("--from") { HelpName = "TIME", Description = "Leave out what is before this, such as 2026-03-01 or '2026-03-01 08:00'. Series warm up from there." };
    private readonly Option<string> to = new("--to") { HelpName = "TIME", Description = "Leave out this time and what is after it. Both are in --timezone unless they have an offset." };

    public void AddTo(Command command)
    {
        command.Add(from);
        command.Add(to);
    }

    /// <summary>In ticks of UTC, with its start and without its end; null if neither flag is given. It never holds 0, which is a reading without a time.</summary>
    public (long From, long To)? Read(ParseResult parsed, TimeZoneInfo zone)
    {
        var (start, end) = (Ticks(from, parsed, zone), Ticks(to, parsed, zone));
        return start is null && end is null ? null
            : start >= end ? throw new UsageException($"{to.Name}: it must be after {from.Name}.")
            : (Math.Max(1, start ?? 1), end ?? long.MaxValue);
    }

    private static long? Ticks(Option<string> flag, ParseResult parsed, TimeZoneInfo zone) =>
        parsed.GetValue(flag) is not { } text ? null
        : !DateTime.TryParseExact(text, Formats, CultureInfo.InvariantCulture, DateTimeStyles.AdjustToUniversal, out var time)
            ? throw new UsageException($"{flag.Name}: expected a time such as 2026-03-01, '2026-03-01 08:00' or 2026-03-01T08:00:00+01:00.")
        : time.Kind == DateTimeKind.Utc ? time.Ticks
        : time.Ticks - zone.GetUtcOffset(time).Ticks;
}
