namespace Monitor.Host.Files.Cells;

/// <summary>Units that differ only in scale, between which a dashboard's export switches from cell to cell.</summary>
internal static class Units
{
    private static readonly Dictionary<string, (string Base, double Size)>.AlternateLookup<ReadOnlySpan<char>> Known = Collect().GetAlternateLookup<ReadOnlySpan<char>>();

    /// <summary>False where the two are not the same kind of unit.</summary>
    public static bool TryConvert(ref double value, ReadOnlySpan<char> from, ReadOnlySpan<char> to)
    {
        if (!Known.TryGetValue(from, out var source) || !Known.TryGetValue(to, out var target) || source.Base != target.Base)
        {
            return false;
        }

        // In decimals, so that 1.36 s is exactly 1360 ms.
        double ratio = source.Size / target.Size;
        value = Math.Abs(value) is > 1e-6 and < 1e9 && ratio is > 1e-12 and < 1e15 ? (double)((decimal)value * (decimal)ratio) : value * ratio;
        return true;
    }

    private static Dictionary<string, (string, double)> Collect()
    {
        (string Prefix, double Size)[] small = [("n", 1e-9), ("\u00b5", 1e-6), ("\u03bc", 1e-6), ("u", 1e-6), ("m", 1e-3)];
        (string Prefix, double Size)[] large = [("", 1), ("k", 1e3), ("K", 1e3), ("M", 1e6), ("G", 1e9), ("T", 1e12)];
        (string Prefix, double Size)[] binary = [("Ki", 1L << 10), ("Mi", 1L << 20), ("Gi", 1L << 30), ("Ti", 1L << 40)];
        (string Names, (string Prefix, double Size)[] Scales)[] families =
        [
            ("W Wh VA var V A Ah Hz J N \u03a9 g Pa bar L l", [.. small, .. large, ("h", 100)]),
            ("m", [.. small, ("c", 0.01), ("", 1), ("k", 1e3)]),
            ("s", [.. small, ("", 1)]),
            ("B b bit B/s b/s bit/s Bps bps", [.. large, .. binary]),
        ];
        var known = families.SelectMany(family => family.Names.Split(' ').SelectMany(name => family.Scales.Select(scale => (Name: scale.Prefix + name, Meaning: (name, scale.Size)))))
            .ToDictionary(unit => unit.Name, unit => unit.Meaning, StringComparer.Ordinal);
        foreach (var (names, seconds) in new[] { ("sec", 1), ("min mins", 60), ("h hour hours", 3600), ("d day days", 86_400), ("week weeks", 604_800) })
        {
            Array.ForEach(names.Split(' '), name => known[name] = ("s", seconds));
        }

        return known;
    }
}
