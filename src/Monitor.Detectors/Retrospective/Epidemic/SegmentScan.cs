using System.Runtime.CompilerServices;

namespace Monitor.Detectors.Retrospective;

/// <summary>
/// The largest weights[length] * |sum of the scores in a stretch|, by branch and bound. No stretch from one cell of the
/// bridge to another can beat the cells' range at the shortest length between them, which rules out nearly all pairs of
/// cells unseen. Of equal stretches the shortest wins, then the earliest, as in the paper.
/// </summary>
internal sealed class SegmentScan : IOrderStatistic
{
    private readonly double[] _weights;
    private readonly int _count;
    private readonly RangePyramid _pyramid;
    private readonly double[] _bridge;
    private (double Value, int Start, int Length) _best;
    private bool _anyWillDo;

    public SegmentScan(double[] weights, int count)
    {
        _weights = weights;
        _count = count;
        _pyramid = new RangePyramid(count + 1);
        _bridge = new double[_pyramid.PaddedPoints];
    }

    private bool Found => _best.Length != int.MaxValue;

    /// <summary>(length / n)^-exponent / sqrt n, for each length below n / 2.</summary>
    public static double[] Weights(int count, double exponent) =>
        [0, .. Enumerable.Range(1, (count - 1) / 2).Select(length => Math.Pow((double)length / count, -exponent) / Math.Sqrt(count))];

    public (double Value, int Start, int Length) Find(ReadOnlySpan<double> scores)
    {
        Search(scores, floor: 0, anyWillDo: false);
        return _best;
    }

    public double Of(ReadOnlySpan<double> scores) => Find(scores).Value;

    public bool Reaches(ReadOnlySpan<double> scores, double level)
    {
        Search(scores, level, anyWillDo: true);
        return Found;
    }

    private void Search(ReadOnlySpan<double> scores, double floor, bool anyWillDo)
    {
        var done = 0;
        for (; done + Bridge.PieceLength <= _count; done += Bridge.PieceLength)
        {
            Bridge.Continue(scores.Slice(done, Bridge.PieceLength), _bridge.AsSpan(done));
            _pyramid.SetLeaves(done, _bridge.AsSpan(done, Bridge.PieceLength));
        }

        Bridge.Continue(scores[done..], _bridge.AsSpan(done));
        _bridge.AsSpan(_count).Fill(_bridge[_count]);
        _pyramid.SetLeaves(done, _bridge.AsSpan(done));
        _pyramid.BuildUp();
        _best = (floor, 0, int.MaxValue);
        _anyWillDo = anyWillDo;
        if (!anyWillDo)
        {
            StartFromDoublingLengths();
        }

        Visit(_pyramid.Top, 0, 0);
    }

    // A good first candidate lets the bound prune from the start.
    private void StartFromDoublingLengths()
    {
        for (var length = _weights.Length - 1; length > 0; length /= 2)
        {
            for (var start = 0; start + length <= _count; start += 1 + (length / 8))
            {
                Consider(start, length);
            }
        }
    }

    /// <summary>Searches the stretches that start in cell <paramref name="from"/> and end in cell <paramref name="to"/>.</summary>
    private void Visit(int level, int from, int to)
    {
        if (level == 0)
        {
            ScanLeaves(from * RangePyramid.LeafSize, to * RangePyramid.LeafSize);
            return;
        }

        var cells = _pyramid[level - 1];
        var size = RangePyramid.LeafSize << (level - 1);
        for (var last = Math.Min((2 * to) + 1, cells.Length - 1); last >= 2 * to; last--)
        {
            for (var first = 2 * from; first <= Math.Min((2 * from) + 1, last); first++)
            {
                var shortest = Math.Max(1, ((last - first - 1) * size) + 1);
                if (shortest >= _weights.Length || (_anyWillDo && Found))
                {
                    continue;
                }

                var bound = _weights[shortest] * double.MaxNative(cells[last].High - cells[first].Low, cells[first].High - cells[last].Low);
                if (bound > _best.Value || (bound == _best.Value && shortest <= _best.Length))
                {
                    Visit(level - 1, first, last);
                }
            }
        }
    }

    private void ScanLeaves(int firstStart, int firstEnd)
    {
        var lastEnd = Math.Min(firstEnd + RangePyramid.LeafSize - 1, _count);
        for (var start = firstStart; start < firstStart + RangePyramid.LeafSize; start++)
        {
            var longest = Math.Min(lastEnd - start, _weights.Length - 1);
            for (var length = Math.Max(1, firstEnd - start); length <= longest; length++)
            {
                Consider(start, length);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Consider(int start, int length)
    {
        var value = _weights[length] * Math.Abs(_bridge[start + length] - _bridge[start]);
        if (value >= _best.Value && (value > _best.Value || length < _best.Length || (length == _best.Length && start < _best.Start)))
        {
            _best = (value, start, length);
        }
    }
}
