using BenchmarkDotNet.Attributes;
using MathNet.Numerics.Statistics;
using Monitor.Bench;
using Monitor.Detectors.Streaming;

namespace Monitor.Kernels;

/// <summary>The time for one value of one series, a second after the last, with default settings.</summary>
public class OneSeries
{
    private const int Values = 100_000;

    private readonly Noise noise = new();
    private readonly List<ChangeEvent> events = [];
    private readonly SeriesDetector independent = new(new DetectionSettings());
    private readonly SeriesDetector autocorrelated = new(new DetectionSettings());
    private readonly SeriesDetector returns = new(new DetectionSettings { Profile = Profile.Returns });
    private readonly SeriesDetector restless = new(new DetectionSettings());
    private readonly double[] machine = [.. RestlessFeed.Values(seed: 1).Take(10 * Values)];
    private readonly MovingStatistics moving = new(2000);
    private DateTime time = DateTime.UnixEpoch;
    private double latest;
    private int played;

    [Benchmark(Baseline = true, OperationsPerInvoke = Values)]
    public void Detection() => Feed(independent, correlation: 0);

    [Benchmark(OperationsPerInvoke = Values)]
    public void DetectionWithAutocorrelation() => Feed(autocorrelated, correlation: 0.9);

    [Benchmark(OperationsPerInvoke = Values)]
    public void DetectionOnReturns() => Feed(returns, correlation: 0);

    [Benchmark(OperationsPerInvoke = Values)]
    public void DetectionOnRestless()
    {
        events.Clear();
        for (var i = 0; i < Values; i++)
        {
            restless.Update(machine[played = (played + 1) % machine.Length], time = time.AddTicks(TimeSpan.TicksPerSecond), events);
        }
    }

    /// <summary>A moving variance and nothing else, for scale.</summary>
    [Benchmark(OperationsPerInvoke = Values)]
    public double MathNetMovingStatistics()
    {
        var sum = 0.0;
        for (var i = 0; i < Values; i++)
        {
            moving.Push(noise.Next());
            sum += moving.Variance;
        }

        return sum;
    }

    private void Feed(SeriesDetector detector, double correlation)
    {
        events.Clear();
        for (var i = 0; i < Values; i++)
        {
            detector.Update(latest = (correlation * latest) + noise.Next(), time = time.AddTicks(TimeSpan.TicksPerSecond), events);
        }
    }
}
