using System.Globalization;
using Monitor.Host.Decoding;

namespace Monitor.Host.Files.Readings;

/// <summary>What was left out of a file: for each cause, how often, and the first line.</summary>
internal sealed class SkippedRows
{
    private readonly Dictionary<(string One, string Many), Entry> entries = [];
    private readonly Entry?[] byReason = new Entry?[Enum.GetValues<RejectReason>().Length];

    public long Count => entries.Values.Sum(entry => entry.Count);

    /// <summary>Counts one. Gives the entry if this is its earliest line so far, so that only then is an example put into words.</summary>
    public Entry? Add(RejectReason reason, long line) => (byReason[(int)reason] ??= EntryOf(WordsFor(reason))).Add(line, 1);

    public Entry? Add((string One, string Many) what, long line, long count = 1) => EntryOf(what).Add(line, count);

    public void Add(SkippedRows other)
    {
        foreach (var (what, entry) in other.entries)
        {
            Add(what, entry.FirstLine, entry.Count)?.Explain(entry.Example);
        }
    }

    /// <summary>Such as: 3 missing values, first on line 17: 'null' in column 'Close'.</summary>
    public IEnumerable<string> Describe() => entries.OrderBy(pair => pair.Value.FirstLine).Select(pair => Describe(pair.Key, pair.Value));

    private static string Describe((string One, string Many) what, Entry entry) =>
        string.Create(CultureInfo.InvariantCulture, $"{entry.Count:N0} {(entry.Count == 1 ? $"{what.One}, on" : $"{what.Many}, first on")} line {entry.FirstLine}")
        + (entry.Example.Length > 0 ? $": {entry.Example}" : "");

    private static (string, string) WordsFor(RejectReason reason) => reason switch
    {
        RejectReason.Malformed => ("unreadable entry", "unreadable entries"),
        RejectReason.MissingField => ("row that lacks a field", "rows that lack a field"),
        RejectReason.NotFinite => ("value that is not finite", "values that are not finite"),
        RejectReason.NotPositive => ("value that is not positive, as log-return needs", "values that are not positive, as log-return needs"),
        RejectReason.Tombstone => ("tombstone", "tombstones"),
        RejectReason.BadTime => ("row without a usable time", "rows without a usable time"),
        RejectReason.BadQuality => ("reading of bad quality", "readings of bad quality"),
        RejectReason.MissingValue => ("missing value", "missing values"),
        RejectReason.TooLarge => ("row past a size limit", "rows past a size limit"),
        RejectReason.Late => ("value too late for its interval", "values too late for their interval"),
        RejectReason.TooManySeries => ("value of one series too many", "values of series too many"),
        RejectReason.Repeated => ("repeat of an earlier reading", "repeats of earlier readings"),
        _ => ($"row ({reason.Label()})", $"rows ({reason.Label()})"),
    };

    private Entry EntryOf((string One, string Many) what) => entries.TryGetValue(what, out var entry) ? entry : entries[what] = new Entry();

    internal sealed class Entry
    {
        public long Count { get; private set; }

        public long FirstLine { get; private set; } = long.MaxValue;

        public string Example { get; private set; } = "";

        public void Explain(string example) => Example = example;

        public Entry? Add(long line, long count)
        {
            bool isFirst = line < FirstLine;
            (Count, FirstLine) = (Count + count, Math.Min(line, FirstLine));
            return isFirst ? this : null;
        }
    }
}
