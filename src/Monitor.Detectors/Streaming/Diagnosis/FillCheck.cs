using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Diagnosis;

/// <summary>Finds a gap that a logger has filled with a straight line. Its values say nothing about the spread.</summary>
internal static class FillCheck
{
    // In standard deviations: the bend that rounding may leave in a line.
    private const double LargestBend = 0.03;

    // Noise hardly ever goes one way for so long, and a longer line than the longest is how the series now behaves.
    private const int ShortestLine = 6;
    private const int LongestLine = 500;

    /// <summary>The indices of the first value inside the latest line that ends at or after <paramref name="earliest"/>, and of the value that ends it.</summary>
    public static (long Start, long End)? LatestLine(SeriesRecord record, long earliest, double deviation)
    {
        var run = 0;
        for (var index = record.LatestIndex; index >= record.FirstIndex + 2 && (index >= earliest || run > 0) && run <= LongestLine; index--)
        {
            var (move, before) = (record.ValueAt(index) - record.ValueAt(index - 1), record.ValueAt(index - 1) - record.ValueAt(index - 2));
            if (Math.Abs(move - before) <= LargestBend * deviation && (move < 0 ? before <= 0 : move == 0 || before >= 0))
            {
                run++;
            }
            else if (run >= ShortestLine && record.ValueAt(index) != record.ValueAt(index + run))
            {
                return (index, index + run);
            }
            else
            {
                run = 0;
            }
        }

        return null;
    }
}
