using Monitor.Detectors.Streaming.Reference;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Diagnosis;

/// <summary>Tells values that pile up at a limit, as those of a valve that is nearly open do. Their spread follows their level, and says nothing.</summary>
internal static class SaturationCheck
{
    private const int FewestAtLimit = 3;
    private const double LeastShare = 0.1;

    // In standard deviations. Values that are rounded more coarsely pile up anywhere.
    private const double CoarsestStep = 0.2;

    /// <summary>Whether, from the index on, the highest or the lowest value is common, and several times as common as the next one to it.</summary>
    public static bool IsAtLimit(SeriesRecord record, long start, in Baseline baseline) =>
        baseline.Ties.Step < CoarsestStep * baseline.LocationScale.Deviation && (IsAtLimit(record, start, 1) || IsAtLimit(record, start, -1));

    private static bool IsAtLimit(SeriesRecord record, long start, int side)
    {
        var (limit, atLimit, next, atNext) = (double.MinValue, 0, double.MinValue, 0);
        for (var index = start; index < record.Count; index++)
        {
            var value = side * record.ValueAt(index);
            (limit, atLimit, next, atNext) = value > limit ? (value, 1, limit, atLimit)
                : value == limit ? (limit, atLimit + 1, next, atNext)
                : value > next ? (limit, atLimit, value, 1)
                : (limit, atLimit, next, atNext + (value == next ? 1 : 0));
        }

        return atNext > 0 && atLimit >= Math.Max(FewestAtLimit * atNext, LeastShare * (record.Count - start));
    }
}
