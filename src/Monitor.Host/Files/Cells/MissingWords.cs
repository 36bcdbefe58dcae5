namespace Monitor.Host.Files.Cells;

/// <summary>What spreadsheets, statistics offices and historians write where there is no value.</summary>
internal static class MissingWords
{
    private static readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> Words = new HashSet<string>(StringComparer.OrdinalIgnoreCase)
    {
        "", ".", "..", "...", "-", "--", "---", "\u2013", "\u2014", "?", ":", "*", @"\N",
        "NA", "N/A", "N.A.", "<NA>", "NaN", "NaT", "ND", "N/D", "null", "(null)", "nil", "None", "missing", "undefined", "unknown", "unavailable",
        "#N/A", "#N/A N/A", "#NA", "#NV", "#DIV/0!", "#VALUE!", "#NUM!", "#REF!", "#NAME?", "#NULL!", "#WERT!",
        "Bad", "Bad Data", "Bad Input", "No Data", "No Value", "I/O Timeout", "Comm Fail", "Calc Failed", "Intf Shut", "Scan Off", "Pt Created", "Shutdown",
    }.GetAlternateLookup<ReadOnlySpan<char>>();

    public static bool Contains(ReadOnlySpan<char> cell) => Words.Contains(cell);
}
