using System.Runtime.Intrinsics;

namespace Monitor.Detectors.Retrospective;

/// <summary>The lowest and highest point of a path in each cell of 8, 16, 32... points, up to one cell for the whole path.</summary>
internal sealed class RangePyramid
{
    public const int LeafSize = 8;

    private readonly (double Low, double High)[][] _levels;

    public RangePyramid(int points)
    {
        var levels = new List<(double, double)[]> { new (double, double)[(points + LeafSize - 1) / LeafSize] };
        while (levels[^1].Length > 1)
        {
            levels.Add(new (double, double)[(levels[^1].Length + 1) / 2]);
        }

        _levels = [.. levels];
    }

    public int Top => _levels.Length - 1;

    /// <summary>The number of points rounded up to whole leaves.</summary>
    public int PaddedPoints => _levels[0].Length * LeafSize;

    public (double Low, double High)[] this[int level] => _levels[level];

    /// <summary>Takes whole leaves of the path, from a point on.</summary>
    public void SetLeaves(int firstPoint, ReadOnlySpan<double> piece)
    {
        var leaves = _levels[0].AsSpan(firstPoint / LeafSize, piece.Length / LeafSize);
        for (var cell = 0; cell < leaves.Length; cell++)
        {
            var points = piece.Slice(cell * LeafSize, LeafSize);
            Vector256<double> front = Vector256.Create(points), back = Vector256.Create(points[4..]);
            Vector256<double> lows = Vector256.MinNative(front, back), highs = Vector256.MaxNative(front, back);
            var low = Vector128.MinNative(lows.GetLower(), lows.GetUpper());
            var high = Vector128.MaxNative(highs.GetLower(), highs.GetUpper());
            leaves[cell] = (double.MinNative(low[0], low[1]), double.MaxNative(high[0], high[1]));
        }
    }

    /// <summary>Comes after all the leaves are set.</summary>
    public void BuildUp()
    {
        for (var level = 1; level < _levels.Length; level++)
        {
            var (below, cells) = (_levels[level - 1], _levels[level]);
            for (var cell = 0; cell < cells.Length; cell++)
            {
                var (left, right) = (below[2 * cell], below[Math.Min((2 * cell) + 1, below.Length - 1)]);
                cells[cell] = (double.MinNative(left.Low, right.Low), double.MaxNative(left.High, right.High));
            }
        }
    }
}
