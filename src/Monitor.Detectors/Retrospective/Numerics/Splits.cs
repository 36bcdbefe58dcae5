namespace Monitor.Detectors.Retrospective;

internal static class Splits
{
    /// <summary>The fewest values between a change and either end of its part.</summary>
    public const int Margin = 10;

    /// <summary>The first split of <paramref name="count"/> values with the highest merit, keeping the margin on both sides.</summary>
    public static int Best(int count, Func<int, double> merit)
    {
        var (best, highest) = (Margin, double.NegativeInfinity);
        for (var before = Margin; before <= count - Margin; before++)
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
