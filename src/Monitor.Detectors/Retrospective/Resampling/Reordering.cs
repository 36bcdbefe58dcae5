namespace Monitor.Detectors.Retrospective;

/// <summary>One thread's random reorderings of some scores, which keep runs of <paramref name="runLength"/> neighbours together.</summary>
internal sealed class Reordering(double[] scores, int runLength)
{
    private readonly double[] _reordered = new double[scores.Length];
    private readonly int[] _runStarts = new int[runLength == 1 ? 0 : ((scores.Length - 1) / runLength) + 1];
    private SplitMix _random;

    /// <summary>Goes back to the original order, so that what follows depends on the seed alone.</summary>
    public void Restart(ulong seed)
    {
        _random = new SplitMix(seed);
        scores.CopyTo(_reordered, 0);
        for (var run = 0; run < _runStarts.Length; run++)
        {
            _runStarts[run] = run * runLength;
        }
    }

    public ReadOnlySpan<double> Next()
    {
        if (runLength == 1)
        {
            _random.Shuffle<double>(_reordered);
            return _reordered;
        }

        _random.Shuffle<int>(_runStarts);
        var filled = 0;
        foreach (var start in _runStarts)
        {
            var run = scores.AsSpan(start, Math.Min(runLength, scores.Length - start));
            run.CopyTo(_reordered.AsSpan(filled));
            filled += run.Length;
        }

        return _reordered;
    }
}
