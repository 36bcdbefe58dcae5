namespace Monitor.Detectors.Retrospective;

/// <summary>A stretch of a series between two changes.</summary>
/// <param name="Start">The index of its first value.</param>
/// <param name="Length">The number of its values.</param>
/// <param name="Mean">Its own mean.</param>
/// <param name="StandardDeviation">About its own mean, over length - 1; zero for a single value.</param>
/// <param name="Kurtosis">3 for a normal distribution; null when the stretch is constant.</param>
public sealed record Segment(int Start, int Length, double Mean, double StandardDeviation, double? Kurtosis)
{
    internal static List<Segment> Between(ReadOnlySpan<double> values, IEnumerable<int> changePoints)
    {
        var segments = new List<Segment>();
        foreach (var (start, length) in Splits.Stretches(values.Length, changePoints))
        {
            segments.Add(Of(values.Slice(start, length)) with { Start = start });
        }

        return segments;
    }

    internal static Segment Of(ReadOnlySpan<double> values)
    {
        if (Sample.IsConstant(values))
        {
            return new Segment(0, values.Length, values[0], 0, null);
        }

        var sample = Sample.Of(values, Centering.Mean);
        var squares = sample.Squares();
        var sum = Sums.Of(squares);
        return new Segment(
            0,
            values.Length,
            sample.Offset * sample.Unit,
            Math.Min(Math.Sqrt(sum / (values.Length - 1)) * sample.Unit, double.MaxValue),
            Sums.Kurtosis(sum, Sums.OfProducts(squares, squares), values.Length));
    }
}
