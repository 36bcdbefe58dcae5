using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Monitor.Host.Monitors.Snapshots;

namespace Monitor.Host.Daemon;

/// <summary>Says how many series of each snapshot have been met, and warns when none has.</summary>
internal sealed partial class SnapshotWatch(Wiring wiring) : BackgroundService
{
    private static readonly TimeSpan FirstLook = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LongestPause = TimeSpan.FromMinutes(1);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        Dictionary<string, SnapshotMatch> told = [];
        for (var pause = FirstLook; ; pause = pause * 2 < LongestPause ? pause * 2 : LongestPause)
        {
            await Task.Delay(pause, wiring.Time, stoppingToken);
            foreach (var match in wiring.SnapshotMatches().Where(match => match != told.GetValueOrDefault(match.Monitor)))
            {
                told[match.Monitor] = match;
                if (match.Mismatch is { } mismatch)
                {
                    LogNoneMet(wiring.Log, match.Monitor, mismatch);
                }
                else if (match.Met > 0)
                {
                    string others = match.Started < match.Met ? $" Of these, {match.Met - match.Started} already had saved state and do not use the file." : "";
                    LogMet(wiring.Log, match.Monitor, match.Met, match.Held, others);
                }
            }
        }
    }

    [LoggerMessage(LogLevel.Warning, "No series of monitor {Monitor} has started from its snapshot: {Mismatch}.")]
    private static partial void LogNoneMet(ILogger logger, string monitor, string mismatch);

    [LoggerMessage(LogLevel.Information, "Monitor {Monitor} has met {Met} of the {Held} series of its snapshot here.{Others}")]
    private static partial void LogMet(ILogger logger, string monitor, int met, int held, string others);
}
