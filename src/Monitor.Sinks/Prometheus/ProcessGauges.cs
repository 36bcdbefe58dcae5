using System.Diagnostics;
using Prometheus;

namespace Monitor.Sinks.Prometheus;

/// <summary>The standard process metrics.</summary>
internal static class ProcessGauges
{
    public static void Register(CollectorRegistry registry, IMetricFactory factory)
    {
        using var process = Process.GetCurrentProcess();
        factory.CreateGauge("process_start_time_seconds", "When the process started, in Unix time.").SetToTimeUtc(process.StartTime.ToUniversalTime());
        var cpu = factory.CreateCounter("process_cpu_seconds_total", "User and system CPU time spent.");
        var memory = factory.CreateGauge("process_resident_memory_bytes", "Resident memory.");
        registry.AddBeforeCollectCallback(() =>
        {
            cpu.IncTo(Environment.CpuUsage.TotalTime.TotalSeconds);
            memory.Set(Environment.WorkingSet);
        });
    }
}
