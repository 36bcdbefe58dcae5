using Microsoft.Extensions.Logging;
using Monitor.Host.Configuration;
using Monitor.Host.Daemon;
using Monitor.Host.Kafka;
using Monitor.Sinks.Events;
using Monitor.Sinks.Stdout;

namespace Monitor.Host.Demo;

/// <summary>The real daemon on an embedded broker, fed through the real client.</summary>
internal static class DemoRun
{
    private const string EventsTopic = "sigmawatch-events";

    /// <param name="listen">Where the page is served.</param>
    /// <param name="duration">Null runs until it is stopped.</param>
    /// <param name="format">How events are printed.</param>
    /// <param name="output">For events.</param>
    /// <param name="comments">For the words around them.</param>
    public static async Task RunAsync(Setting listen, TimeSpan? duration, OutputFormat format, TextWriter output, TextWriter comments)
    {
        using var broker = new EmbeddedBroker();
        Array.ForEach([SimulatedFeed.PricesTopic, SimulatedFeed.SensorsTopic, EventsTopic], topic => broker.CreateTopic(topic, partitions: 2));
        var time = TimeProvider.System;
        var clock = new DemoClock(time.GetUtcNow().UtcDateTime);
        var launch = new Launch(() => Configure(broker.Address, listen), new Commentary(new StdoutSink(output, format), comments, clock), LogFormat.Text, LogLevel.Warning);
        using var stop = new CancellationTokenSource(duration ?? Timeout.InfiniteTimeSpan, time);
        var feed = new SimulatedFeed(clock, time).RunAsync(broker.Address, stop.Token);
        try
        {
            await DaemonHost.RunAsync(launch, page => comments.WriteLine(Introduction(page, broker.Address)), stop.Token);
        }
        finally
        {
            await stop.CancelAsync();
            await feed.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    public static DaemonOptions Configure(string broker, Setting listen)
    {
        var root = YamlFile.Parse($$"""
            kafka: { bootstrap_servers: "{{broker}}", properties: { group.protocol: consumer, fetch.wait.max.ms: 10 } }
            state: { store: none }
            monitors:
              - name: prices
                topic: {{SimulatedFeed.PricesTopic}}
                fields: { series: symbol, value: price, time: ts }
                transform: log-return
                profile: returns
                false_alarm_every: 7d
              - name: plant
                topic: {{SimulatedFeed.SensorsTopic}}
                false_alarm_every: 30d
                page_for: { after: 2000 }
                groups: [{ name: mills, series: "mill-*", within: 5s }]
                # Without the memory every change of regime pages, however often it comes.
                overrides: [{ series: line.speed, detectors: [ratio, blockwise, sequential] }]
            sinks: { stdout: true, kafka: { topic: {{EventsTopic}} } }
            """);
        root.Override("http.listen", listen);
        return DaemonOptions.Read(root);
    }

    private static string Introduction(Uri page, string broker) => $"""
        sigmawatch is watching simulated prices and sensors on an embedded Kafka broker. One of them changes every ten seconds.
        {Scenario.Compressor} and {Scenario.Crusher} also start and stop all the time. That is their habit, and pages nobody.
        After about twenty seconds the five mills turn rough together, which is one upset.
        The changes repeat, so after some minutes most of them have become habits too.

          The page   {page}
          Metrics    {new Uri(page, "metrics")}
          Events     kcat -b {broker} -t {EventsTopic}

        Ctrl+C stops it.

        """;
}
