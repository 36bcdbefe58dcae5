namespace Monitor.Detectors.Retrospective;

internal static class Splits
{
    /// <summary>The first split of <paramref name="count"/> values with the highest merit, keeping the margin on both sides.</summary>
    public static int Best(int count, Func<int, double> merit)
    {
        var (best, highest) = (SplittingTest.Margin, double.NegativeInfinity);
        for (var before = SplittingTest.Margin; before <= count - SplittingTest.Margin; before++)
        {
            if (merit(before) is var value && value > highest)
            {
                (best, highest) = (before, value);
            }
        }

        return best;
    }

    /// <summary>The non-empty stretches that ascending change points cut a series into.</summary>
    public static IEnumerable<(int Start, int Length)> Stretches(int count, IEnumerable<int> changePoints)
    {
        var start = 0;
        foreach (var end in changePoints.Append(count))
        {
            if (end > start)
            {
                yield return (start, end - start);
                start = end;
            }
        }
    }
}
