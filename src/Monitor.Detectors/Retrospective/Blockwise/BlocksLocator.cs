namespace Monitor.Detectors.Retrospective;

/// <summary>The rule of Wornowizki, Fried and Meintanis: the largest log ratio within the two neighbouring blocks that differ most.</summary>
internal static class BlocksLocator
{
    public static int Locate(double[] values, int[] edges, Moment moment)
    {
        var blocks = Enumerable.Range(0, edges.Length - 1).Select(j => RunningLogs(values[edges[j]..edges[j + 1]], moment)[^1]).ToArray();
        var edge = Enumerable.Range(1, blocks.Length - 1).MaxBy(j => Math.Abs(blocks[j] - blocks[j - 1]));
        var pair = values[edges[edge - 1]..edges[edge + 1]];
        if (pair.Length < 2 * Splits.Margin)
        {
            return Math.Clamp(edges[edge], Splits.Margin, values.Length - Splits.Margin);
        }

        var head = RunningLogs(pair, moment);
        Array.Reverse(pair);
        var tail = RunningLogs(pair, moment);
        return edges[edge - 1] + Splits.Best(pair.Length, before => Math.Abs(head[before] - tail[pair.Length - before]));
    }

    /// <summary>Element m is the logarithm of the estimate from the first m values.</summary>
    private static double[] RunningLogs(double[] values, Moment moment)
    {
        var logs = new double[values.Length + 1];
        double squares = 0, fourths = 0;
        for (var m = 1; m <= values.Length; m++)
        {
            var square = values[m - 1] * values[m - 1];
            squares += square;
            fourths += square * square;
            var estimate = moment switch
            {
                Moment.Kurtosis => Sums.Kurtosis(squares, fourths, m),
                Moment.Fourth => fourths / m,
                _ => squares / m,
            };
            logs[m] = Math.Log(Math.Max(estimate, double.Epsilon));
        }

        return logs;
    }
}
