using System.Globalization;
using Monitor.Host.Configuration;

namespace Monitor.Host.Monitors;

/// <summary>A stretch of the monitor's local clock, with its start and without its end.</summary>
/// <param name="Series">Null is every series.</param>
/// <param name="Start">In ticks: since the year 1 for a single window, and since midnight for a weekly one.</param>
/// <param name="Length">In ticks.</param>
/// <param name="Days">A bit for each day on which a weekly window opens, Monday lowest; 0 for a single window.</param>
internal readonly record struct MaintenanceWindow(SeriesPatterns? Series, long Start, long Length, int Days)
{
    private const int DaysInWeek = 7;

    private static readonly string[] DateFormats = ["yyyy-MM-dd", "yyyy-MM-dd H:mm", "yyyy-MM-dd H:mm:ss", "yyyy-MM-dd'T'H:mm", "yyyy-MM-dd'T'H:mm:ss"];
    private static readonly string[] ClockFormats = ["H:mm", "H:mm:ss"];

    private enum Day
    {
        Mon,
        Tue,
        Wed,
        Thu,
        Fri,
        Sat,
        Sun,
    }

    public static MaintenanceWindow Read(Section window)
    {
        var series = window["series"] is { } patterns ? SeriesPatterns.Read(patterns) : null;
        var (days, from, to) = (window["days"], window.Required("from"), window.Required("to"));
        if (days is null)
        {
            var (start, end) = (Date(from), Date(to));
            return end > start ? new MaintenanceWindow(series, start, end - start, 0) : throw to.Error("a window must end after it starts.");
        }

        long opens = Clock(from) % TimeSpan.TicksPerDay, length = Clock(to) - opens;
        return new MaintenanceWindow(
            series, opens, length > 0 ? length : length + TimeSpan.TicksPerDay, days.Choices(Enum.GetValues<Day>()).Aggregate(0, (all, day) => all | (1 << (int)day)));
    }

    public bool Contains(long localTicks)
    {
        long since = localTicks - Start;

        // The first day of the year 1 is a Monday.
        return since >= 0 && (Days == 0 ? since < Length : since % TimeSpan.TicksPerDay < Length && (Days & (1 << (int)(since / TimeSpan.TicksPerDay % DaysInWeek))) != 0);
    }

    private static long Date(Setting setting) => DateTime.TryParseExact(setting.Text(), DateFormats, CultureInfo.InvariantCulture, DateTimeStyles.None, out var date)
        ? date.Ticks
        : throw setting.Error("expected a date and time in the monitor's time zone, such as 2026-03-14 08:00. A weekly window needs 'days'.");

    private static long Clock(Setting setting) =>
        setting.Text() == "24:00" ? TimeSpan.TicksPerDay
        : TimeOnly.TryParseExact(setting.Text(), ClockFormats, CultureInfo.InvariantCulture, DateTimeStyles.None, out var clock) ? clock.Ticks
        : throw setting.Error("with 'days', expected a time of day such as 22:00.");
}
