namespace Monitor.Host.Monitors;

/// <summary>Finds the numbers that a device sends in place of a reading: one exact value, again and again, apart from all others.</summary>
internal static class Sentinels
{
    private const int MostFound = 3;
    private const int FewestRepeats = 3;
    private const int FewestOthers = 10;

    // In ranges of the other values.
    private const double FarApart = 3;

    /// <summary>The sentinels, and the values without them. Zero is never one, since it is what a machine at rest truly reads.</summary>
    public static (List<double> Found, double[] Others) In(ReadOnlySpan<double> values)
    {
        double[] all = values.ToArray(), sorted = values.ToArray();
        Array.Sort(sorted);
        List<(double Value, int Count)> tally = [];
        for (int start = 0, end = 0; start < sorted.Length; start = end)
        {
            while (++end < sorted.Length && sorted[end] == sorted[start])
            {
            }

            tally.Add((sorted[start], end - start));
        }

        List<double> found = [];
        while (found.Count < MostFound && tally.Count > FewestOthers && Outermost(tally) is { } index)
        {
            found.Add(tally[index].Value);
            tally.RemoveAt(index);
        }

        return (found, found.Count == 0 ? all : Array.FindAll(all, value => !found.Contains(value)));
    }

    private static int? Outermost(List<(double Value, int Count)> tally)
    {
        // Without the outermost few on each side, which may be sentinels themselves.
        double range = tally[^(MostFound + 1)].Value - tally[MostFound].Value;
        bool StandsApart((double Value, int Count) entry, double neighbour) => entry.Value != 0 && Math.Abs(entry.Value - neighbour) / range is var gap
            && (IsCustomary(entry.Value) ? gap > FarApart || (gap > 0.05 && entry.Count >= FewestRepeats)
                : entry.Count >= FewestRepeats && (gap > FarApart || (gap > 0.01 && entry.Value <= -1 && neighbour >= 0)));

        return StandsApart(tally[0], tally[1].Value) ? 0 : StandsApart(tally[^1], tally[^2].Value) ? tally.Count - 1 : null;
    }

    // The limits of registers, and rows of nines.
    private static bool IsCustomary(double value) => Math.Abs(value) is 32767 or 32768 or 65535 or 3276.7 or 3276.8 or 6553.5 or 327.67 or 655.35
        or int.MaxValue or 2147483648 or uint.MaxValue
        or 999 or 999.9 or 999.99 or 999.25 or 9999 or 9999.9 or 9999.99 or 99999 or 999999;
}
