using Monitor.Detectors.Streaming.Regimes;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Incidents;

/// <summary>Raises one incident for a run of equal values that is improbable for the series, and keeps the run out of its regime.</summary>
internal struct FlatlineTracker
{
    private IncidentAge age;
    private long runStart;
    private long longestUsual;

    public ChangeEvent? Open { get; private set; }

    public bool IsStuck { get; private set; }

    /// <summary>Takes a value that repeats the one before.</summary>
    public void Repeat(PagePolicy policy, SeriesRecord record, CurrentRegime regime, ICollection<ChangeEvent> events)
    {
        if (Open is not null && policy.Accepts(age, record))
        {
            Resolve(record, ResolveReason.Accepted, events);
            longestUsual = record.Repeats;
        }

        // Real runs have heavier tails than any model of them.
        if (IsStuck || record.Repeats <= 2 * longestUsual || record.Repeats < regime.ImprobableRun)
        {
            return;
        }

        (IsStuck, age, runStart) = (true, IncidentAge.From(record), record.Count - record.Repeats);
        regime.Suspend(runStart);
        var notice = Events.Notice(record, ChangeKind.Flatline, null, runStart, DetectorKinds.Sequential);
        Open = policy.PagesForFlatline ? notice with { Status = EventStatus.Firing } : null;
        events.Add(Open ?? notice);
    }

    /// <summary>Takes the first value after a run of so many repeats.</summary>
    public void EndRun(long repeats, SeriesRecord record, CurrentRegime regime, ICollection<ChangeEvent> events)
    {
        if (!IsStuck)
        {
            longestUsual = Math.Max(longestUsual, repeats);
            return;
        }

        IsStuck = false;
        Open = Open is null ? null : Open with { Length = record.LatestIndex - runStart };
        Resolve(record, ResolveReason.Returned, events);
        regime.Continue();
    }

    public void Resolve(SeriesRecord record, ResolveReason reason, ICollection<ChangeEvent> events)
    {
        if (Open is not null)
        {
            events.Add(Open.Resolved(record, reason));
            Open = null;
        }
    }

    public void Transfer(StateCodec codec)
    {
        age = age.Transfer(codec);
        (runStart, longestUsual, IsStuck) = (codec.Pass(runStart), codec.Pass(longestUsual), codec.Flag(IsStuck));
        Open = Events.Transfer(codec, Open);
    }
}
