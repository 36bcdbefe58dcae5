using Monitor.Detectors.Streaming.Diagnosis;
using Monitor.Detectors.Streaming.Regimes;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Incidents;

/// <summary>Raises one incident for a run of equal values that is improbable for the series, and keeps the run out of its regime.</summary>
internal sealed class FlatlineTracker(PagePolicy policy, SeriesRecord record, CurrentRegime regime, bool learnsHabits)
{
    // Real runs have heavier tails than any model of them, and more so those of a restless series at the value where it rests.
    private const int Margin = 2;
    private const int MarginOfHabit = 4;
    private const int MarginAtRest = 8;

    private IncidentAge age;
    private long runStart;
    private long longestUsual;
    private long longestStuck;
    private double restingValue = double.NaN;
    private double runValue;
    private bool isWaiting;

    public ChangeEvent? Open { get; private set; }

    /// <summary>Whether the present run is kept out of the regime.</summary>
    public bool IsStuck { get; private set; }

    /// <summary>Whether it is also longer than any habit.</summary>
    public bool IsReported { get; private set; }

    /// <summary>Takes a value that repeats the one before.</summary>
    public void Repeat(ICollection<ChangeEvent> events)
    {
        runValue = record.Latest;
        if (Open is not null && policy.Accepts(ChangeKind.Flatline, age))
        {
            Accept(events);
        }

        var isImprobable = record.Repeats >= regime.ImprobableRun;
        var isUnusual = isImprobable && record.Repeats > (!learnsHabits ? Margin : record.Latest == restingValue ? MarginAtRest : MarginOfHabit) * longestUsual;

        // A long rest that is a habit pages nobody, but would still spoil the ranks.
        if (!IsStuck && (isUnusual || (isImprobable && learnsHabits && regime.IsRanking)))
        {
            (IsStuck, runStart) = (true, record.Count - record.Repeats);
            regime.Suspend(runStart);
        }

        if (isUnusual && !IsReported)
        {
            (IsReported, isWaiting) = (true, true);
            if (!policy.IsMuted && !policy.Covers(ChangeKind.Flatline, null))
            {
                events.Add(Notice());
            }
        }

        if (isWaiting && policy.PagesFor(ChangeKind.Flatline, null) && policy.HasLasted(runStart, record.Count))
        {
            (isWaiting, age) = (false, IncidentAge.From(record));
            events.Add(Open = Notice() with { Status = EventStatus.Firing });
        }
    }

    /// <summary>Takes the first value after a run of so many repeats.</summary>
    public void EndRun(long repeats, ICollection<ChangeEvent> events)
    {
        if (!policy.IsMuted)
        {
            // Once is no habit: what was stuck is usual only as far as an earlier run has reached too.
            var usual = !IsReported || runValue == restingValue ? repeats : learnsHabits ? Math.Min(repeats, longestStuck) : 0;
            (longestUsual, restingValue) = usual > longestUsual ? (usual, learnsHabits ? runValue : double.NaN) : (longestUsual, restingValue);
            longestStuck = Math.Max(longestStuck, IsReported ? repeats : 0);
        }

        if (IsStuck)
        {
            (IsStuck, IsReported, isWaiting) = (false, false, false);
            Open = Open is null ? null : Open with { Length = record.LatestIndex - runStart };
            Resolve(ResolveReason.Returned, events);
            regime.Continue();
        }
    }

    public void Accept(ICollection<ChangeEvent> events)
    {
        (longestUsual, isWaiting) = (IsStuck ? Math.Max(longestUsual, record.Repeats) : longestUsual, false);
        Resolve(ResolveReason.Accepted, events);
    }

    public void ApplyRules(ICollection<ChangeEvent> events)
    {
        if (Open is not null && !policy.Allows(Open, 1))
        {
            isWaiting = true;
            Resolve(ResolveReason.Excluded, events);
        }
    }

    public void Resolve(ResolveReason reason, ICollection<ChangeEvent> events)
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
        if (codec.Layout >= 2)
        {
            (longestStuck, restingValue, runValue, isWaiting) = (codec.Pass(longestStuck), codec.Pass(restingValue), codec.Pass(runValue), codec.Flag(isWaiting));
        }

        IsReported = codec.Layout >= 2 ? codec.Flag(IsReported) : IsStuck;
    }

    private ChangeEvent Notice() => Events.Notice(record, ChangeKind.Flatline, null, runStart, DetectorKinds.Sequential) with
    {
        SdBefore = PlainFigures.Deviation(record, runStart - PlainFigures.ValuesBefore, runStart),
        SdAfter = 0,
    };
}
