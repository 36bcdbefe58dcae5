using System.Globalization;
using Monitor.Detectors.Streaming.Memory;
using Monitor.Detectors.Streaming.Numerics;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Watchers;

/// <summary>Describes one large return: its sign, its size in per cent, and whether it may be a share split.</summary>
internal static class JumpText
{
    // A price also moves on the day of a split, so its ratio may be off by this share.
    private const double SplitTolerance = 0.04;

    private static readonly double[] CommonSplits = [1.5, 2, 3, 4, 5, 6, 7, 8, 10, 15, 20, 25, 50];

    public static string Of(SeriesRecord record, long index, in Novelty found, Transform transform)
    {
        var times = $"{Wording.Figure(LogScale.ToNumber(found.Excess))} times the usual size";
        if (index < record.FirstIndex)
        {
            return $"one return of {times}";
        }

        // Only a log return is known to be a share of a price.
        var value = record.ValueAt(index);
        if (transform != Transform.LogReturn)
        {
            return string.Create(CultureInfo.InvariantCulture, $"one return of {(value > 0 ? "+" : "")}{value:G3}, which is {times}");
        }

        var ratio = Math.Exp(Math.Min(Math.Abs(value), byte.MaxValue));
        var percent = Wording.Figure(100 * (value > 0 ? ratio - 1 : 1 - (1 / ratio)));
        return $"one return of {(value > 0 ? '+' : '-')}{percent}%, which is {times}{SplitOf(ratio, isFall: value < 0)}";
    }

    private static string SplitOf(double ratio, bool isFall)
    {
        var split = Array.Find(CommonSplits, split => Math.Abs((ratio / split) - 1) <= SplitTolerance);
        var (more, fewer) = split % 1 == 0 ? (split, 1) : (2 * split, 2);
        return split == 0 ? "" : string.Create(CultureInfo.InvariantCulture, $" and the ratio of a {(isFall ? more : fewer)}-for-{(isFall ? fewer : more)} share split");
    }
}
