using MathNet.Numerics.Distributions;

namespace Monitor.Kernels;

/// <summary>An endless feed of normal values.</summary>
internal sealed class Noise
{
    // Far longer than a history, and a prime, so that no series of a fleet gets the same values again soon.
    private const int Length = 1_000_003;

    private readonly double[] values = [.. Normal.Samples(new Random(1), 0, 1).Take(Length)];
    private int next;

    public double Next() => values[next = next + 1 < Length ? next + 1 : 0];

    public double[] Take(int count) => [.. Enumerable.Range(0, count).Select(_ => Next())];
}
