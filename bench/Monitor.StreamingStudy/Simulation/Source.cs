namespace Monitor.StreamingStudy.Simulation;

/// <summary>Draws a series of the given length.</summary>
internal delegate double[] Source(Random random, int length);

/// <summary>Ways to make one source from another.</summary>
internal static class Shaping
{
    public static Source Select(this Source source, Func<double, int, double> map) => (random, length) => [.. source(random, length).Select(map)];

    public static Source Plus(this Source source, Source other) => (random, length) => [.. source(random, length).Zip(other(random, length), (a, b) => a + b)];

    public static Source Times(this Source source, Source other) => (random, length) => [.. source(random, length).Zip(other(random, length), (a, b) => a * b)];

    public static Source Times(this Source source, double factor) => source.Select((value, _) => value * factor);

    public static Source RoundedTo(this Source source, double step) => source.Select((value, _) => step * Math.Round(value / step));

    /// <summary>Multiplies the values from an index on by a function of the distance from it.</summary>
    public static Source ScaledFrom(this Source source, int start, Func<int, double> factor) =>
        source.Select((value, index) => index < start ? value : value * factor(index - start));

    public static Source Then(this Source first, int start, Source second) => (random, length) => [.. first(random, start), .. second(random, length - start)];

    public static Source Autoregressive(this Source shocks, params double[] weights) => (random, length) =>
    {
        var values = shocks(random, length);
        for (var i = 0; i < length; i++)
        {
            for (var lag = 1; lag <= Math.Min(i, weights.Length); lag++)
            {
                values[i] += weights[lag - 1] * values[i - lag];
            }
        }

        return values;
    };

    public static Source MovingSum(this Source shocks, params double[] weights) => (random, length) =>
    {
        var values = shocks(random, length);
        for (var i = length - 1; i >= 0; i--)
        {
            for (var lag = 1; lag <= Math.Min(i, weights.Length); lag++)
            {
                values[i] += weights[lag - 1] * values[i - lag];
            }
        }

        return values;
    };

    /// <summary>Repeats the value shown last until <paramref name="isShown"/> lets a new one through.</summary>
    public static Source Held(this Source source, Func<Random, int, double, bool> isShown) => (random, length) =>
    {
        var values = source(random, length);
        for (var i = 1; i < length; i++)
        {
            values[i] = isShown(random, i, Math.Abs(values[i] - values[i - 1])) ? values[i] : values[i - 1];
        }

        return values;
    };

    public static Source HeldFor(this Source source, int samples) => source.Held((_, index, _) => index % samples == 0);

    /// <summary>GARCH(1,1) with variance 1, in which a fall may count for more than a rise.</summary>
    public static Source Clustered(this Source shocks, double reaction, double persistence, double leverage = 0) => (random, length) =>
    {
        var (values, variance) = (shocks(random, length), 1.0);
        foreach (ref var value in values.AsSpan())
        {
            value *= Math.Sqrt(variance);
            variance = 1 - reaction - persistence + ((reaction - (leverage * Math.Sign(value))) * value * value) + (persistence * variance);
        }

        return values;
    };
}
