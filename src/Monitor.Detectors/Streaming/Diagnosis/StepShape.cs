using System.Runtime.CompilerServices;
using Monitor.Detectors.Streaming.Numerics;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Diagnosis;

/// <summary>The shape of a stretch of retained values: of the steps of a process, or of returns themselves.</summary>
/// <param name="Kurtosis">About 0, with every outlier. It is 3 for normal noise.</param>
/// <param name="LogGeary">The log of the root mean square over the mean size (Geary, 1935), which grows with the tails.</param>
/// <param name="Spikes">How many single values leave both their neighbours by far.</param>
/// <param name="ShareOfSpikes">Their share of the sum of squares.</param>
/// <param name="Bulk">The upper quartile of the sizes, in a unit that all stretches share.</param>
[SkipLocalsInit]
internal readonly record struct StepShape(double Kurtosis, double LogGeary, int Spikes, double ShareOfSpikes, double Bulk)
{
    public const double LogGearyOfNormal = 0.2258;

    /// <summary>A spike is this many times the size of the steps around it.</summary>
    public const double SmallestSpike = 4;

    /// <summary>Whether its large steps, if it has any, hardly ever go straight back. They are then steps of the level, and no tails.</summary>
    public bool IsOfLevel => Spikes < 2;

    /// <summary>Measures the values from one index up to another. The figures are NaN if none of them moves.</summary>
    public static StepShape Of(SeriesRecord record, long from, long to, bool ofSteps)
    {
        from = Math.Min(to - 1, Math.Max(from - (ofSteps ? 1 : 0), record.FirstIndex));
        Span<double> moves = stackalloc double[(int)(to - from)];
        Span<double> sizes = stackalloc double[moves.Length];
        record.CopyValues(to - 1, moves);
        var largest = double.Epsilon;
        for (var i = moves.Length - 1; i >= 0; i--)
        {
            // Halved and divided by more than any scale, a move cannot overflow.
            moves[i] = ((moves[i] / 2) - (ofSteps ? moves[Math.Max(0, i - 1)] / 2 : 0)) / ((1 << 8) * record.ScaleAt(from + i));
            largest = Math.Max(largest, sizes[i] = Math.Abs(moves[i]));
        }

        var bulk = OrderStatistics.At(sizes, 3 * sizes.Length / 4);
        var bar = SmallestSpike * (bulk / largest);
        var (sum, squares, fourths, ofSpikes, spikes, previous) = (0.0, 0.0, 0.0, 0.0, 0, 0.0);
        foreach (var move in moves)
        {
            var step = move / largest;
            (sum, squares, fourths) = (sum + Math.Abs(step), squares + (step * step), fourths + (step * step * step * step));
            if (step * previous < 0 && Math.Min(Math.Abs(step), Math.Abs(previous)) > bar)
            {
                (ofSpikes, spikes, step) = (ofSpikes + (step * step) + (previous * previous), spikes + 1, 0);
            }

            previous = step;
        }

        var count = moves.Length - (ofSteps ? 1 : 0);
        return new StepShape(count * fourths / (squares * squares), (float)Math.Log(Math.Sqrt(count * squares) / sum), spikes, ofSpikes / squares, bulk);
    }
}
