using System.Numerics;

namespace Monitor.Detectors.Retrospective;

/// <summary>
/// The partitions of centred scores into segments of constant mean that leave the least sum of squares, by dynamic programming.
/// A segment explains (its sum)² / (its length).
/// </summary>
internal sealed class LeastSquaresPartition
{
    private readonly double[] _bridge;
    private readonly int _shortest;

    // 1 / length, longest first, so that it runs the same way as a segment's start.
    private readonly double[] _inverseLengths;

    private LeastSquaresPartition(double[] scores, int shortest)
    {
        _bridge = Bridge.Of(scores);
        _shortest = shortest;
        _inverseLengths = [.. Enumerable.Range(0, scores.Length).Select(i => 1.0 / (scores.Length - i))];
    }

    private int Count => _inverseLengths.Length;

    /// <summary>Element m is the best partition with m breaks.</summary>
    public static List<(int[] Breaks, double Explained)> Best(double[] scores, int shortest, int mostBreaks, Supervision supervision) =>
        new LeastSquaresPartition(scores, shortest).Search(mostBreaks, supervision);

    private List<(int[] Breaks, double Explained)> Search(int mostBreaks, Supervision supervision)
    {
        // explained[m][end] is the most that m breaks explain of the scores before end.
        List<double[]> explained = [[.. _bridge.Select((sum, end) => end == 0 ? 0 : sum * sum / end)]];
        List<(int[], double)> partitions = [([], 0)];
        for (var breaks = 1; breaks <= mostBreaks; breaks++)
        {
            var row = new double[Count + 1];
            for (var end = (breaks + 1) * _shortest; breaks < mostBreaks && end <= Count - _shortest; end++)
            {
                row[end] = MostExplained(explained[^1], breaks * _shortest, end);
                if (end % 1024 == 0)
                {
                    supervision.Reached((breaks - 1 + ((double)end / Count)) / mostBreaks);
                }
            }

            partitions.Add((TraceBack(explained), MostExplained(explained[^1], breaks * _shortest, Count)));
            explained.Add(row);
        }

        return partitions;
    }

    private int[] TraceBack(List<double[]> explained)
    {
        var breaks = new int[explained.Count];
        var end = Count;
        for (var m = breaks.Length; m >= 1; m--)
        {
            var (earlier, first) = (explained[m - 1], m * _shortest);
            end = breaks[m - 1] = Enumerable.Range(first, end - _shortest - first + 1).MaxBy(start => WithLastSegment(earlier, start, end));
        }

        return breaks;
    }

    /// <summary>The largest <see cref="WithLastSegment"/> over all starts from <paramref name="first"/>.</summary>
    private double MostExplained(double[] earlier, int first, int end)
    {
        var total = Vector.Create(_bridge[end]);
        var lanes = Vector<double>.Zero;
        var start = first;
        for (; start + Vector<double>.Count - 1 <= end - _shortest; start += Vector<double>.Count)
        {
            var sum = total - new Vector<double>(_bridge, start);
            lanes = Vector.MaxNative(lanes, new Vector<double>(earlier, start) + (sum * sum * new Vector<double>(_inverseLengths, Count - end + start)));
        }

        var most = 0.0;
        for (var lane = 0; lane < Vector<double>.Count; lane++)
        {
            most = Math.Max(most, lanes[lane]);
        }

        for (; start <= end - _shortest; start++)
        {
            most = Math.Max(most, WithLastSegment(earlier, start, end));
        }

        return most;
    }

    private double WithLastSegment(double[] earlier, int start, int end)
    {
        var sum = _bridge[end] - _bridge[start];
        return earlier[start] + (sum * sum * _inverseLengths[Count - end + start]);
    }
}
