using System.Runtime.CompilerServices;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Diagnosis;

/// <summary>What a person would compute from the retained values and their times, with no model.</summary>
[SkipLocalsInit]
internal static class PlainFigures
{
    /// <summary>The values before a change that stand for how the series was.</summary>
    public const int ValuesBefore = 500;

    /// <summary>The median ticks between the values from one index up to another, or 0 if that is unknown.</summary>
    public static double MedianGap(SeriesRecord record, long from, long to)
    {
        from = Math.Max(from, record.FirstIndex + 1);
        if (to <= from || record.Clock.Pace == 0)
        {
            return 0;
        }

        Span<long> gaps = stackalloc long[(int)Math.Min(to - from, ValuesBefore)];
        record.CopyGaps(to - 1, gaps);
        gaps.Sort();
        return Math.Max(0, gaps[gaps.Length / 2]);
    }

    /// <summary>The sample standard deviation of the values from one index up to another. Null for fewer than two.</summary>
    public static double? Deviation(SeriesRecord record, long from, long to)
    {
        from = Math.Max(from, record.FirstIndex);
        if (to - from < 2)
        {
            return null;
        }

        Span<double> values = stackalloc double[(int)(to - from)];
        record.CopyValues(to - 1, values);
        var (mean, widest, squares) = (0.0, double.Epsilon, 0.0);
        foreach (var value in values)
        {
            (mean, widest) = (mean + ((value - values[0]) / values.Length), double.MaxNative(widest, Math.Abs(value - values[0])));
        }

        // In a unit of their own, so that the squares neither overflow nor vanish.
        foreach (var value in values)
        {
            var distance = (value - values[0] - mean) / widest;
            squares += distance * distance;
        }

        return Comparison.Figure(widest * Math.Sqrt(squares / (values.Length - 1)));
    }
}
