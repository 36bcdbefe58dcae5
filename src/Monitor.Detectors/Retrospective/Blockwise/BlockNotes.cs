namespace Monitor.Detectors.Retrospective;

/// <summary>What a reader of a blockwise result should know about its blocks.</summary>
internal static class BlockNotes
{
    public static List<string> On(Sample sample, int[] edges, ReadOnlySpan<double> estimates)
    {
        var flat = new List<int>();
        for (var j = 0; j < estimates.Length; j++)
        {
            if (estimates[j] == 0 || Sample.IsConstant(sample.Values.AsSpan(edges[j]..edges[j + 1])))
            {
                flat.Add(j);
            }
        }

        return flat.Count == 0
            ? []
            :
            [
                $"{flat.Count} of the {estimates.Length} blocks {(flat.Count == 1 ? "has" : "have")} no spread, the first at indices " +
                $"{edges[flat[0]]} to {edges[flat[0] + 1] - 1}. Check for a stuck source, filled gaps or coarse rounding.",
            ];
    }
}
