using MathNet.Numerics.Distributions;

namespace Monitor.PaperTables;

/// <summary>A distribution with mean 0 and variance 1.</summary>
internal sealed record Noise(string Name, Func<Random, double> Draw)
{
    public static Noise Gaussian { get; } = new("G", random => Normal.Sample(random, 0, 1));

    public static Noise T10 { get; } = Student(10);

    public static Noise T5 { get; } = Student(5);

    public static Noise Exponential { get; } = new("exp", random => -Math.Log(1 - random.NextDouble()) - 1);

    /// <summary>Stretches of this noise, each with its own standard deviation.</summary>
    public Stretch[] Scaled(params (int Length, double Sigma)[] stretches) => [.. stretches.Select(s => new Stretch(s.Length, s.Sigma, this))];

    private static Noise Student(int freedom) => new($"t{freedom}", random => StudentT.Sample(random, 0, Math.Sqrt((freedom - 2.0) / freedom), freedom));
}

internal sealed record Stretch(int Length, double Sigma, Noise Noise);
