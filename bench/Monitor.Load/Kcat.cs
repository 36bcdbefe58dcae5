using System.ComponentModel;
using System.Diagnostics;
using Monitor.EndToEnd.Tests.Harness;

namespace Monitor.Load;

/// <summary>The yardstick for Kafka's speed: a consumer in C that writes each record to /dev/null.</summary>
internal static class Kcat
{
    /// <summary>Its records a second, from its start to its exit. NaN if it is not installed.</summary>
    public static async Task<double> RateOn(Deployment site, Backlog backlog)
    {
        // With its default queue, kcat idles for a second whenever that is full.
        string[] arguments =
        [
            "-C", "-q", "-b", site.Cluster.Address, "-t", site.InputTopic, "-c", $"{backlog.Records}",
            "-X", "queued.min.messages=10000000", "-X", "queued.max.messages.kbytes=2000000",
        ];
        try
        {
            long start = Stopwatch.GetTimestamp();
            using var kcat = Process.Start("/bin/sh", ["-c", "exec kcat \"$@\" >/dev/null", "kcat", .. arguments]);
            await kcat.WaitForExitAsync();
            return kcat.ExitCode == 0 ? backlog.Records / Stopwatch.GetElapsedTime(start).TotalSeconds : double.NaN;
        }
        catch (Win32Exception)
        {
            return double.NaN;
        }
    }
}
