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

    // Of its deviation while it runs.
    private const double IdleShare = 0.25;

    // What is sent at once must fit the producer's queue.
    private const int MostTicksAtOnce = Scenario.HistoryTicks + (60 * Scenario.TicksPerSecond);

    // Knocks come regularly, since a pause between them would be a true fall in variance. The noise between them keeps the variance at 1.
    private const int KnockEvery = 32;
    private const double KnockSize = 5;
    private const double BetweenKnocks = 0.5;

    private static readonly (string Name, double Mean, double Deviation)[] Sensors =
    [
        ("pump-1.vibration", 2.4, 0.08), ("pump-2.vibration", 2.1, 0.06), (Scenario.Crusher, 5.2, 0.2), ("tank.level", 64, 0.3),
        ("kiln.temperature", 1180, 2.5), ("line.speed", 42, 0.5), ("boiler.pressure", 12.5, 0.04), (Scenario.Compressor, 4.5, 0.2),
        .. Scenario.Mills.Select(mill => (mill, 3.2, 0.1)),
    ];

    private readonly (string Symbol, double Price)[] prices = [("NORTH", 184), ("SOUTH", 52), ("EAST", 310), ("WEST", 97)];
    private readonly double[] readings = new double[Sensors.Length];
    private readonly Random random = new(Seed);
    private readonly Random millRandom = new(Seed + 1);

    public async Task RunAsync(string broker, CancellationToken cancellation)
    {
        using var producer = new ProducerBuilder<string, string>(new ProducerConfig { BootstrapServers = broker, EnableIdempotence = true, EnableDeliveryReports = false })
            .SetLogHandler((_, _) => { }).Build();
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(1.0 / Scenario.TicksPerSecond), time);
        for (long tick = 0; await timer.WaitForNextTickAsync(cancellation);)
        {
            // After a laptop's sleep, the ticks that were missed are a gap in the feed.
            long now = clock.TickAt(time.GetUtcNow().UtcDateTime);
            for (tick = Math.Max(tick, now - MostTicksAtOnce); tick <= now; tick++)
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
            prices[i].Price *= Math.Exp(ReturnDeviation * Noise(random, Scenario.At(symbol, tick), tick));
            yield return (PricesTopic, symbol, JsonSerializer.Serialize(new { symbol, price = Math.Round(prices[i].Price, 5), ts = at }));
        }

        for (int i = 0; i < Sensors.Length; i++)
        {
            var (series, mean, deviation) = Sensors[i];
            var change = Scenario.At(series, tick);
            var source = Scenario.Mills.Contains(series) ? millRandom : random;
            readings[i] = change?.Scale == 0 ? readings[i] : Math.Round(mean + (deviation * (Scenario.IsIdle(series, tick) ? IdleShare : 1) * Noise(source, change, tick)), 4);
            yield return (SensorsTopic, series, JsonSerializer.Serialize(new { series, value = readings[i], time = at }));
        }
    }

    private static double Noise(Random random, Disturbance? change, long tick)
    {
        double noise = Normal.Sample(random, change?.Shift ?? 0, change?.Scale ?? 1);
        return change?.HeavyTails != true ? noise : tick % KnockEvery == 0 ? Math.CopySign(KnockSize, noise) : BetweenKnocks * noise;
    }
}
