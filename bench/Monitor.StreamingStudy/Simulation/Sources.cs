using Laws = MathNet.Numerics.Distributions;

namespace Monitor.StreamingStudy.Simulation;

/// <summary>The raw material of the scenarios. Noise has variance 1 where it has one.</summary>
internal static class Sources
{
    /// <summary>The minutes of a trading day.</summary>
    public const int Day = 390;

    public static readonly Source Normal = Independent(random => Laws.Normal.Sample(random, 0, 1));
    public static readonly Source Uniform = Independent(random => Math.Sqrt(12) * (random.NextDouble() - 0.5));
    public static readonly Source Laplace = Independent(random => Laws.Laplace.Sample(random, 0, Math.Sqrt(0.5)));
    public static readonly Source Exponential = Independent(random => Laws.Exponential.Sample(random, 1) - 1);
    public static readonly Source Cauchy = Independent(random => Laws.Cauchy.Sample(random, 0, 1));
    public static readonly Source Spiky = Normal.Times(Independent(random => random.NextDouble() < 0.002 ? 30 : 1));
    public static readonly Source Garch = Normal.Clustered(0.08, 0.90);

    /// <summary>A scale that is high at the open and the close.</summary>
    public static readonly Source TradingDay = Curve(index => 1 + (8 * Math.Pow(((double)(index % Day) / Day) - 0.55, 2)));

    public static Source Student(double freedom) => Independent(random => Laws.StudentT.Sample(random, 0, Math.Sqrt(1 - (2 / freedom)), freedom));

    public static Source Poisson(double mean) => Independent(random => Laws.Poisson.Sample(random, mean));

    public static Source Coin(double chance) => Independent(random => random.NextDouble() < chance ? 1 : 0);

    public static Source Wave(double period, double amplitude) => Curve(index => amplitude * Math.Sin(2 * Math.PI * index / period));

    /// <summary>A level that moves by up to so much, every so many values.</summary>
    public static Source Steps(int every, double largest) =>
        Independent(random => largest * ((2 * random.NextDouble()) - 1)).Select((step, index) => (index + 1) % every == 0 ? step : 0).Autoregressive(1);

    public static Source Curve(Func<int, double> at) => (_, length) => [.. Enumerable.Range(0, length).Select(at)];

    private static Source Independent(Func<Random, double> draw) => (random, length) => [.. Enumerable.Range(0, length).Select(_ => draw(random))];
}
