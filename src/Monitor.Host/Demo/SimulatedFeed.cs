using System.Text.Json;
using Confluent.Kafka;
using MathNet.Numerics.Distributions;

namespace Monitor.Host.Demo;

/// <summary>Produces the demo's prices and sensor readings as JSON records, in real time.</summary>
internal sealed class SimulatedFeed(DemoClock clock, TimeProvider time)
{
    public const string PricesTopic = "ticks";
    public const string SensorsTopic = "sensors";

    private const int Seed = 1;
    private const double ReturnDeviation = 0.0002;

    // A tenth of the heavy-tailed values are wide; the others are narrow enough to keep the variance at 1. The kurtosis is 24.
    private const double WideShare = 0.1;
    private const double WideDeviation = 3;
    private const double NarrowDeviation = 1 / 3.0;

    private static readonly (string Name, double Mean, double Deviation)[] Sensors =
    [
        ("pump-1.vibration", 2.4, 0.08), ("pump-2.vibration", 2.1, 0.06), ("press.force", 310, 4), ("tank.level", 64, 0.3),
        ("kiln.temperature", 1180, 2.5), ("line.speed", 42, 0.5), ("boiler.pressure", 12.5, 0.04), ("fan.current", 18, 0.2),
    ];

    private readonly (string Symbol, double Price)[] prices = [("NORTH", 184), ("SOUTH", 52), ("EAST", 310), ("WEST", 97)];
    private readonly double[] readings = new double[Sensors.Length];
    private readonly Random random = new(Seed);

    public async Task RunAsync(string broker, CancellationToken cancellation)
    {
        using var producer = new ProducerBuilder<string, string>(new ProducerConfig { BootstrapServers = broker, EnableIdempotence = true, EnableDeliveryReports = false })
            .SetLogHandler((_, _) => { }).Build();
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(1.0 / Scenario.TicksPerSecond), time);
        for (long tick = 0; await timer.WaitForNextTickAsync(cancellation);)
        {
            // After a laptop's sleep, the ticks that were missed are a gap in the feed.
            long now = clock.TickAt(time.GetUtcNow().UtcDateTime);
            for (tick = Math.Max(tick, now - (2 * Scenario.HistoryTicks)); tick <= now; tick++)
            {
                foreach (var (topic, key, record) in Records(tick))
                {
                    producer.Produce(topic, new() { Key = key, Value = record });
                }
            }
        }
    }

    public IEnumerable<(string Topic, string Key, string Record)> Records(long tick)
    {
        var at = clock.TimeOf(tick);
        for (int i = 0; i < prices.Length; i++)
        {
            string symbol = prices[i].Symbol;
            prices[i].Price *= Math.Exp(ReturnDeviation * Noise(Scenario.At(symbol, tick)));
            yield return (PricesTopic, symbol, JsonSerializer.Serialize(new { symbol, price = Math.Round(prices[i].Price, 5), ts = at }));
        }

        for (int i = 0; i < Sensors.Length; i++)
        {
            var (series, mean, deviation) = Sensors[i];
            var change = Scenario.At(series, tick);
            readings[i] = change?.Scale == 0 ? readings[i] : Math.Round(mean + (deviation * Noise(change)), 4);
            yield return (SensorsTopic, series, JsonSerializer.Serialize(new { series, value = readings[i], time = at }));
        }
    }

    private double Noise(Disturbance? change)
    {
        double spread = change?.HeavyTails != true ? 1 : random.NextDouble() < WideShare ? WideDeviation : NarrowDeviation;
        return Normal.Sample(random, change?.Shift ?? 0, spread * (change?.Scale ?? 1));
    }
}
