namespace Monitor.Detectors.Retrospective;

/// <summary>Where the blocks of a series or of a part begin: 0, the inner edges, and the number of values.</summary>
internal static class BlockEdges
{
    /// <summary>Blocks whose lengths differ by one at most.</summary>
    public static int[] Equal(int count, int blocks) => [.. Enumerable.Range(0, blocks + 1).Select(j => (int)((long)j * count / blocks))];

    /// <summary>The given edges that fall inside a part and leave a block of at least <paramref name="margin"/> values at its ends.</summary>
    public static int[] Within(Sample part, IReadOnlyList<int> edges, int margin) =>
        [0, .. edges.Select(edge => edge - part.Start).Where(edge => edge >= margin && edge <= part.Count - margin), part.Count];

    /// <summary>floor(n^0.3), which rounding must not lower where the power is whole.</summary>
    public static int GiniBlocks(int count) => Math.Max(2, (int)(Math.Pow(count, 0.3) + 1e-9));
}
