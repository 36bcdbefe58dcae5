using Monitor.Host.Configuration;

namespace Monitor.Host.Monitors;

/// <summary>A monitor's <c>maintenance</c> windows. They are judged by event time alone, so a replay agrees with the daemon.</summary>
internal sealed class MaintenanceSchedule(MaintenanceWindow[] windows, TimeZoneInfo zone)
{
    private const int MostWindows = 1000;

    public static MaintenanceSchedule Read(Setting list, TimeZoneInfo zone) => list.List().Count <= MostWindows
        ? new MaintenanceSchedule([.. list.List().Select(window => MaintenanceWindow.Read(window.Section()))], zone)
        : throw list.Error($"there are more than {MostWindows} windows. Remove those that are past.");

    /// <summary>The windows of one series, or null where it has none. Keep the answer, so that the patterns are matched once.</summary>
    public MaintenanceSchedule? For(string series)
    {
        var own = Array.FindAll(windows, window => window.Series?.Match(series) != false);
        return own.Length == 0 ? null : own.Length == windows.Length ? this : new MaintenanceSchedule(own, zone);
    }

    /// <summary>Whether a time in UTC lies within any of the windows.</summary>
    public bool Contains(DateTime time)
    {
        long local = time.Ticks + zone.GetUtcOffset(DateTime.SpecifyKind(time, DateTimeKind.Utc)).Ticks;
        foreach (var window in windows)
        {
            if (window.Contains(local))
            {
                return true;
            }
        }

        return false;
    }
}
