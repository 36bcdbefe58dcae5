using Monitor.Detectors.Streaming;
using Monitor.Host.Decoding;

namespace Monitor.Host.Monitors;

/// <summary>What became of a sound reading that was not analysed in the usual way. It is no fault of the record, so it is no <see cref="RejectReason"/>.</summary>
internal enum ReadingNote
{
    Stopped,
    Ungated,
    Unusable,
    Alone,
    Deferred,
    Restarted,
    Backwards,
    Rewound,
}

/// <summary>Counts each <see cref="ReadingNote"/>, and remembers the first series that it applied to.</summary>
internal sealed class NoteCounts
{
    private readonly (long Count, string? Series)[] entries = new (long, string?)[Enum.GetValues<ReadingNote>().Length];

    public IEnumerable<(ReadingNote Note, long Count)> All => entries.Select((entry, note) => ((ReadingNote)note, entry.Count)).Where(entry => entry.Count > 0);

    public long this[ReadingNote note] => entries[(int)note].Count;

    public void Add(ReadingNote note, string series)
    {
        ref var entry = ref entries[(int)note];
        entry = (entry.Count + 1, entry.Series ?? series);
    }

    /// <summary>Notes what a transform has made of a reading, and returns why it was rejected, or null.</summary>
    public RejectReason? Add(UpdateResult result, string series)
    {
        ReadingNote? note = result switch
        {
            UpdateResult.Deferred => ReadingNote.Deferred,
            UpdateResult.Restarted => ReadingNote.Restarted,
            UpdateResult.Backwards => ReadingNote.Backwards,
            UpdateResult.Rewound => ReadingNote.Rewound,
            _ => null,
        };
        if (note is { } known)
        {
            Add(known, series);
            return null;
        }

        return result switch { UpdateResult.Accepted => null, UpdateResult.Repeated => RejectReason.Repeated, _ => RejectReason.NotFinite };
    }

    public void Clear() => Array.Clear(entries);

    public IEnumerable<string> Describe() => All.Select(entry => Describe(entry.Note));

    /// <summary>A sentence that begins in lower case.</summary>
    public string Describe(ReadingNote note)
    {
        var (count, series) = entries[(int)note];
        string which = FormattableString.Invariant($"{count:N0} {(count == 1 ? "reading of" : "readings, first of")} {Excerpt.Of(series!)}");
        which += count == 1 ? "" : ",";
        return note switch
        {
            ReadingNote.Stopped => $"left out {which} because only_while says that the machine was stopped.",
            ReadingNote.Ungated => $"watched {which} without a gate, because the series that only_while names had not been seen or had gone silent.",
            ReadingNote.Unusable => $"left out {which} that had waited for a gate or an interval and then proved to be late or repeated.",
            ReadingNote.Deferred => $"took no rate from {which} because the counter had not been refreshed yet or no time had passed. The next rate covers them.",
            ReadingNote.Restarted => $"took no rate from {which} because the total fell, as it does at a restart or a moment's wrong reading.",
            ReadingNote.Backwards => $"took a negative rate from {which} because the total falls step by step, as a net meter's does.",
            ReadingNote.Rewound => $"left out the step to {which} because the time went back.",
            _ => $"found {which} alone in a subgroup, which says nothing about the spread.",
        };
    }
}
