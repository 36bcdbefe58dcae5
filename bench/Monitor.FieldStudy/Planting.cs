using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using Monitor.Detectors.Streaming;

namespace Monitor.FieldStudy;

/// <summary>A change that is planted in a real series.</summary>
/// <param name="Name">The heading of its column.</param>
/// <param name="Kind">The kind of rise that must page.</param>
/// <param name="Within">The values within which it must.</param>
/// <param name="Price">The pages for each hundred series that are worth finding one more per cent of it.</param>
/// <param name="Plant">Takes the series, the start and the count, and gives the changed values from the start on.</param>
internal sealed record Planting(string Name, ChangeKind Kind, int Within, double Price, Func<double[], int, int, Random, double[]> Plant)
{
    public static Planting[] OnProcesses { get; } =
    [
        new("Noise", ChangeKind.Variance, Within: 100, Price: 6, AddNoise),
        new("Wiggles", ChangeKind.Variance, Within: 100, Price: 12, Amplify),
        new("Spikes", ChangeKind.Kurtosis, Within: 1000, Price: 2, AddSpikes),
    ];

    public static Planting[] OnPrices { get; } =
    [
        new("Volatility", ChangeKind.Variance, Within: 100, Price: 6, (prices, start, count, _) => ScaleReturns(prices, start, count, () => 4)),
        new("Tails", ChangeKind.Kurtosis, Within: 500, Price: 2, (prices, start, count, random) => ScaleReturns(prices, start, count, () => random.NextDouble() < 0.05 ? 3.8 : 0.541)),
    ];

    /// <summary>Noise whose steps are twice as large as those of the series' roughest stretches so far.</summary>
    private static double[] AddNoise(double[] values, int start, int count, Random random)
    {
        var deviation = Math.Sqrt(Math.PI) * Steps(values, start).Chunk(100).Select(stretch => stretch.Average()).Quantile(0.99);
        return [.. values[start..(start + count)].Select(value => Normal.Sample(random, value, deviation))];
    }

    /// <summary>The distances from a running median of 21 values, times four.</summary>
    private static double[] Amplify(double[] values, int start, int count, Random random) =>
    [
        .. from index in Enumerable.Range(start, count)
           let median = values[(index - 10)..Math.Min(values.Length, index + 11)].Median()
           select median + (4 * (values[index] - median)),
    ];

    /// <summary>One value in fifty leaps by about twice the series' largest steps so far.</summary>
    private static double[] AddSpikes(double[] values, int start, int count, Random random)
    {
        var size = 2 * Steps(values, start).Quantile(0.999);
        return [.. values[start..(start + count)].Select(value => random.Next(50) > 0 ? value : value + (size * ((2 * random.Next(2)) - 1) * (0.8 + (0.4 * random.NextDouble()))))];
    }

    private static double[] ScaleReturns(double[] prices, int start, int count, Func<double> factor)
    {
        var price = prices[start - 1];
        return [.. Enumerable.Range(start, count).Select(index => price *= Math.Pow(prices[index] / prices[index - 1], factor()))];
    }

    private static IEnumerable<double> Steps(double[] values, int end) => Enumerable.Range(1, end - 1).Select(index => Math.Abs(values[index] - values[index - 1]));
}
