using MathNet.Numerics.Distributions;
using Monitor.Detectors.Retrospective;

namespace Monitor.Detectors.Tests.Retrospective;

/// <summary>Seeded series with known changes.</summary>
internal static class Series
{
    /// <summary>Normal stretches, each with its own standard deviation.</summary>
    public static double[] Gaussian(int seed, params (int Length, double Sigma)[] stretches) =>
        Draw(seed, stretches, random => Normal.Sample(random, 0, 1));

    /// <summary>Student's t, scaled to the given standard deviations.</summary>
    public static double[] Student(int seed, double freedom, params (int Length, double Sigma)[] stretches) =>
        Draw(seed, stretches, random => StudentT.Sample(random, 0, Math.Sqrt((freedom - 2) / freedom), freedom));

    public static double[] Arma(double[] shocks, double ar, double ma = 0)
    {
        var values = shocks.ToArray();
        for (var t = 1; t < values.Length; t++)
        {
            values[t] += (ar * values[t - 1]) + (ma * shocks[t - 1]);
        }

        return values;
    }

    public static double[] Garch(int seed, int count, double reaction, double persistence)
    {
        var values = Gaussian(seed, (count, 1));
        var variance = 1.0;
        for (var t = 0; t < count; t++)
        {
            values[t] *= Math.Sqrt(variance);
            variance = 1 - reaction - persistence + (reaction * values[t] * values[t]) + (persistence * variance);
        }

        return values;
    }

    /// <summary>Values that alternate in sign, so that each stretch has exactly the given size.</summary>
    public static double[] Alternating(params (int Length, double Size)[] stretches) =>
        [.. stretches.SelectMany(s => Enumerable.Repeat(s.Size, s.Length)).Select((size, i) => i % 2 == 0 ? size : -size)];

    public static ChangeResult On(this ChangeTest test, double[] values) => test.Run(values, cancellationToken: TestContext.Current.CancellationToken);

    /// <summary>The percentage of series that a test rejects.</summary>
    public static double RejectionRate(this SignificanceTest test, int replications, Func<int, double[]> series)
    {
        SignificanceTest Seeded(int seed) => test.Calibration == Calibration.Permutation ? test with { Permutations = 99, Seed = seed, Threads = 1 } : test;
        return 100.0 * Enumerable.Range(0, replications).Count(seed => Seeded(seed).Rejects(series(seed))) / replications;
    }

    private static double[] Draw(int seed, (int Length, double Sigma)[] stretches, Func<Random, double> draw)
    {
        // Neighbouring seeds give System.Random related streams.
        var random = new Random((int)SplitMix.Derive(0, seed));
        return [.. stretches.SelectMany(s => Enumerable.Range(0, s.Length).Select(_ => s.Sigma * draw(random)))];
    }
}
