using System.Diagnostics;
using System.Text.Json.Nodes;
using Confluent.Kafka;
using MathNet.Numerics.Statistics;
using Monitor.EndToEnd.Tests.Harness;

namespace Monitor.Load;

/// <summary>A live feed at a fixed rate into a daemon that pages every change: the time from a deciding record to its event on the topic, and memory over the run.</summary>
internal static class Steady
{
    private const int Series = 1000;
    private const int Partitions = 8;
    private const int StaggeredSeries = 16;
    private const int SeriesAtOnce = Series / 10;
    private const int ValuesPerRegime = 500;

    private static readonly TimeSpan Ramp = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan WarmUp = TimeSpan.FromSeconds(10);

    /// <param name="rate">Records a second.</param>
    /// <param name="values">How many to send.</param>
    /// <param name="atOnce">Whether a tenth of the series change at one moment, and not a few at different ones.</param>
    public static async Task Run(double rate, long values, bool atOnce)
    {
        using var site = await Deployment.Create(Partitions);
        site.Configure("false_alarm_every: 1e9, detectors: [ratio, blockwise, sequential], accept_after: 2000");
        var daemon = site.Start();
        await daemon.WaitUntilReady();
        using var done = new CancellationTokenSource();
        var listening = Task.Factory.StartNew(() => Listen(site, DateTime.UtcNow + WarmUp, done.Token), TaskCreationOptions.LongRunning);
        var feeding = Task.Factory.StartNew(() => Feed(site, rate, values, atOnce), TaskCreationOptions.LongRunning);

        // The peak of each tenth of the run, since the collector's sawtooth would hide a trend among single readings.
        long[] peaks = new long[10];
        Scrape metrics;
        do
        {
            await Task.WhenAny(feeding, Task.Delay(TimeSpan.FromSeconds(5)));
            metrics = await daemon.Metrics();
            daemon.Process.Process.Refresh();
            int tenth = (int)Math.Min(9, 10 * metrics.Sum("observations_total") / values);
            peaks[tenth] = Math.Max(peaks[tenth], daemon.Process.Process.WorkingSet64);
        }
        while (!feeding.IsCompleted);

        await done.CancelAsync();
        var latencies = await listening;
        Console.WriteLine($"{values:N0} values at {values / (await feeding).TotalSeconds:N0} a second; {metrics.Sum("observations_total"):N0} analysed, "
            + $"{metrics.Sum("lost_records_total"):N0} lost, a lag of {metrics.Sum("consumer_lag_records"):N0} at the end");
        await Console.Error.WriteLineAsync(daemon.Log);
        Console.WriteLine(latencies.Count == 0
            ? "record to event: the run was too short to raise an event"
            : $"record to event, {latencies.Count:N0} events: median {latencies.Median():F0} ms, 99% {latencies.Percentile(99):F0} ms, most {latencies.Max():F0} ms");
        Console.WriteLine($"peak resident MB in each tenth: {string.Join(' ', peaks.Select(peak => peak / 1_000_000))}");
    }

    // Returns how long the values would have taken at the rate that it kept after the ramp.
    private static TimeSpan Feed(Deployment site, double rate, long values, bool atOnce)
    {
        using var sensors = new Sensors(site, Workload.Steady, Series, Partitions);
        var clock = Stopwatch.StartNew();
        for (long step = 0; sensors.Sent < values; step++)
        {
            for (int i = 0; i < Series; i++)
            {
                bool isLoud = atOnce
                    ? i < SeriesAtOnce && step / (4 * ValuesPerRegime) % 2 == 1
                    : i < StaggeredSeries && (step + (i * ValuesPerRegime / StaggeredSeries)) / ValuesPerRegime % 2 == 1;
                sensors.Send(i, DateTime.UtcNow, isLoud ? 4 : 1);
            }

            // The rate rises evenly at first. The embedded broker keeps too little to wait for code that is still being compiled.
            double atFullRate = sensors.Sent / rate, ramp = Ramp.TotalSeconds;
            double due = atFullRate < ramp / 2 ? Math.Sqrt(2 * ramp * atFullRate) : atFullRate + (ramp / 2);
            Thread.Sleep(TimeSpan.FromSeconds(Math.Max(0, due - clock.Elapsed.TotalSeconds)));
        }

        return clock.Elapsed - (Ramp / 2);
    }

    // A reading's time is the moment at which it was produced, and an event carries the time of its deciding reading.
    private static List<double> Listen(Deployment site, DateTime from, CancellationToken done)
    {
        var config = new ConsumerConfig { BootstrapServers = site.Cluster.Address, GroupId = "latency", FetchWaitMaxMs = 2, AutoOffsetReset = AutoOffsetReset.Earliest };
        using var consumer = new ConsumerBuilder<Ignore, string>(config).Build();
        consumer.Subscribe(site.EventsTopic);
        List<double> latencies = [];
        while (!done.IsCancellationRequested)
        {
            if (consumer.Consume(TimeSpan.FromMilliseconds(100)) is { } record && (DateTime)JsonNode.Parse(record.Message.Value)!["detected_time"]! is var produced && produced > from)
            {
                latencies.Add((DateTime.UtcNow - produced).TotalMilliseconds);
            }
        }

        return latencies;
    }
}
