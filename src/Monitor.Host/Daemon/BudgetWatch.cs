using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Monitor.Host.Daemon;

/// <summary>Warns when a budget that suits one series adds up, over a monitor's fleet, to more than a false alarm a day.</summary>
internal sealed partial class BudgetWatch(Wiring wiring) : BackgroundService
{
    private static readonly TimeSpan FirstLook = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan LongestPause = TimeSpan.FromMinutes(1);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        HashSet<string> warned = [];
        for (var pause = FirstLook; ; pause = pause * 2 < LongestPause ? pause * 2 : LongestPause)
        {
            await Task.Delay(pause, wiring.Time, stoppingToken);
            var totals = wiring.Owned.Series().AggregateBy(
                series => series.Monitor, (Series: 0, PerDay: 0.0), (total, series) => (total.Series + 1, total.PerDay + (series.Status.FalseAlarmsPerDay ?? 0)));
            foreach (var (monitor, (series, perDay)) in totals)
            {
                // The gap between the two limits keeps a monitor near one a day from being named again and again.
                if (perDay > 1 && warned.Add(monitor))
                {
                    LogExceeded(wiring.Log, monitor, perDay, series);
                }
                else if (perDay < 0.5)
                {
                    warned.Remove(monitor);
                }
            }
        }
    }

    [LoggerMessage(LogLevel.Warning, "Monitor {Monitor} should expect {PerDay:0.#} false alarms a day over its {Series} series here. "
        + "Raise false_alarm_every, or share it with across_series.")]
    private static partial void LogExceeded(ILogger logger, string monitor, double perDay, int series);
}
