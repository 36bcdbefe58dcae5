using MathNet.Numerics.Distributions;
using Monitor.Bench;

namespace Monitor.Load;

/// <summary>What the series of a benchmark do.</summary>
/// <param name="Name">For the results.</param>
/// <param name="ValuesOf">The endless values of a series, by its number.</param>
internal sealed record Workload(string Name, Func<int, IEnumerable<double>> ValuesOf)
{
    public const double SteadyLevel = 50;

    public static Workload Steady { get; } = new("steady noise", seed => Normal.Samples(new Random(seed), SteadyLevel, 1).Select(value => Math.Round(value, 4)));

    public static Workload Restless { get; } = new("restless", RestlessFeed.Values);

    /// <summary>The files first, if there are any, and steady noise last.</summary>
    public static Workload[] All(IReadOnlyList<Recording> recordings) =>
        recordings.Count == 0 ? [Restless, Steady] : [new("the files", series => BackAndForth(recordings[series % recordings.Count].Values)), Restless, Steady];

    public static double Next(IEnumerator<double> values) => values.MoveNext() ? values.Current : throw new InvalidOperationException("A series has ended.");

    /// <summary>Series with the lengths and the times of others, which are numbered from the first on.</summary>
    public Recording[] ShapedLike(IEnumerable<Recording> others, int first = 0) =>
        [.. others.Select((other, series) => other with { Values = [.. ValuesOf(first + series).Take(other.Values.Length)] })];

    // Starting over would be a leap that the plant never made.
    private static IEnumerable<double> BackAndForth(double[] values)
    {
        for (long step = 0; ; step++)
        {
            yield return values[step / values.Length % 2 == 0 ? step % values.Length : values.Length - 1 - (step % values.Length)];
        }
    }
}
