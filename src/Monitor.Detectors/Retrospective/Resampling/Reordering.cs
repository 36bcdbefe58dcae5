namespace Monitor.Detectors.Retrospective;

/// <summary>One thread's random reorderings of some scores, which keep runs of neighbours together.</summary>
internal sealed class Reordering
{
    private readonly double[] _scores;
    private readonly double[] _reordered;
    private readonly int _runLength;
    private readonly int[] _runStarts;
    private readonly int[] _reorderedStarts;
    private readonly PileShuffle? _piles;

    public Reordering(double[] scores, int runLength)
    {
        _piles = runLength == 1 && scores.Length >= PileShuffle.FewestItems ? new PileShuffle(scores) : null;
        (_scores, _reordered, _runLength) = (scores, new double[_piles is null ? scores.Length : 0], runLength);
        _runStarts = runLength == 1 ? [] : [.. Enumerable.Range(0, ((scores.Length - 1) / runLength) + 1).Select(run => run * runLength)];
        _reorderedStarts = new int[_runStarts.Length];
    }

    public ReadOnlySpan<double> Next(ref SplitMix random)
    {
        if (_piles is not null)
        {
            return _piles.Next(ref random);
        }

        if (_runLength == 1)
        {
            random.Shuffle<double>(_scores, _reordered);
            return _reordered;
        }

        random.Shuffle<int>(_runStarts, _reorderedStarts);
        var filled = 0;
        foreach (var start in _reorderedStarts)
        {
            var run = _scores.AsSpan(start, Math.Min(_runLength, _scores.Length - start));
            run.CopyTo(_reordered.AsSpan(filled));
            filled += run.Length;
        }

        return _reordered;
    }
}
