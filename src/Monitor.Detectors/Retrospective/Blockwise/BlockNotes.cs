namespace Monitor.Detectors.Retrospective;

/// <summary>What a reader of a blockwise result should know about its blocks.</summary>
internal static class BlockNotes
{
    private const int MostListed = 8;

    public static List<string> On(Sample sample, int[] edges, ReadOnlySpan<double> estimates)
    {
        var notes = new List<string>();
        var flat = new List<int>();
        for (var j = 0; j < estimates.Length; j++)
        {
            if (estimates[j] == 0 || Sample.IsConstant(sample.Values.AsSpan(edges[j]..edges[j + 1])))
            {
                flat.Add(j);
            }
        }

        if (flat.Count > 0)
        {
            notes.Add(
                $"{flat.Count} of the {estimates.Length} blocks {(flat.Count == 1 ? "has" : "have")} no spread, the first at indices " +
                $"{edges[flat[0]]} to {edges[flat[0] + 1] - 1}. Check for a stuck source, filled gaps or coarse rounding.");
        }

        if (sample.RemovedVarianceChanges is { Count: > 0 } changes)
        {
            var where = changes.Count > MostListed ? $"{changes.Count} places" : $"{(changes.Count == 1 ? "index" : "indices")} {string.Join(", ", changes)}";
            notes.Add($"The variance changes at {where}; that was divided out before the kurtosis was tested.");
        }

        return notes;
    }
}
