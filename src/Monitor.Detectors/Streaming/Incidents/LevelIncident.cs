using Monitor.Detectors.Streaming.Diagnosis;
using Monitor.Detectors.Streaming.Memory;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Incidents;

/// <summary>Reports a shift of the level: as a notice on a steady series, or, where the rules page for it, as an incident that ends when the level is back.</summary>
internal sealed class LevelIncident(PagePolicy policy, SeriesRecord record, LongMemory? memory)
{
    private const double Gain = 1.0 / 8;

    // It is back once it has stayed for so many values within this share of the shift from where it was.
    private const int ShortestCalm = 25;
    private const double Near = 1.0 / 3;

    // A shift so many times as far, or as far to the other side, is new trouble.
    private const double MuchFurther = 3;

    private ChangeEvent? shift;
    private IncidentAge age;
    private double level;
    private long end;
    private double earlierNormal = double.NaN;

    public ChangeEvent? Open => shift is { Status: EventStatus.Firing } ? shift : null;

    public bool IsFollowing => shift is not null;

    public void Take(long start, double before, double after, DetectorKinds detector, ICollection<ChangeEvent> events)
    {
        var notice = Events.Notice(record, ChangeKind.Level, after > before ? ChangeDirection.Up : ChangeDirection.Down, start, detector) with
        {
            Before = Comparison.Figure(before),
            After = Comparison.Figure(after),
        };
        if (shift is { Before: { } usual, After: { } shifted } && shift.DetectedIndex != record.LatestIndex && (after - usual) / (shifted - usual) is < -1 or > MuchFurther)
        {
            notice = notice with { Before = usual, Direction = after > usual ? ChangeDirection.Up : ChangeDirection.Down, Escalation = Open is null ? 0 : shift.Escalation + 1 };
            Resolve(ResolveReason.Superseded, events);
        }

        var isReturn = shift is null && Math.Abs(after - earlierNormal) <= Near * Math.Abs(before - earlierNormal);
        earlierNormal = isReturn ? double.NaN : earlierNormal;
        if (shift is null && !isReturn && policy.Covers(ChangeKind.Level, notice.Direction) && notice is { Before: not null, After: not null })
        {
            (shift, level, end) = (notice, after, record.Count);
            Page(events);
        }
        else if (!policy.IsMuted && memory?.IsSteady != false && !(shift is not null && IsNear(after)) && shift?.DetectedIndex != record.LatestIndex)
        {
            events.Add(notice);
        }
    }

    /// <summary>Takes the record's latest value.</summary>
    public void Follow(ICollection<ChangeEvent> events)
    {
        level = ((1 - Gain) * level) + (Gain * record.Latest);
        end = IsNear(level) ? end : record.Count;
        if (record.Count - end >= ShortestCalm)
        {
            shift = shift! with { Length = end - shift.ChangeIndex };
            Resolve(ResolveReason.Returned, events);
        }
        else if (Open is null)
        {
            Page(events);
        }
        else if (policy.Accepts(ChangeKind.Level, age))
        {
            Resolve(ResolveReason.Accepted, events);
        }
    }

    public void ApplyRules(ICollection<ChangeEvent> events)
    {
        if (Open is { } open && !policy.Allows(open, 1))
        {
            events.Add(open.Resolved(record, ResolveReason.Excluded));
            shift = open with { Status = EventStatus.Notice };
        }

        shift = policy.Covers(ChangeKind.Level, shift?.Direction) ? shift : null;
    }

    public void Resolve(ResolveReason reason, ICollection<ChangeEvent> events)
    {
        if (Open is { } open)
        {
            events.Add(open.Resolved(record, reason));
        }

        (earlierNormal, shift) = (reason == ResolveReason.Accepted ? shift?.Before ?? earlierNormal : earlierNormal, null);
    }

    public void Transfer(StateCodec codec)
    {
        shift = Events.Transfer(codec, shift);
        (age, level, end, earlierNormal) = (age.Transfer(codec), codec.Pass(level), codec.Pass(end), codec.Pass(earlierNormal));
    }

    private bool IsNear(double value) => shift is { Before: { } before, After: { } after } && (value - before) / (after - before) <= Near;

    private void Page(ICollection<ChangeEvent> events)
    {
        if (end == record.Count && policy.PagesFor(ChangeKind.Level, shift!.Direction) && policy.HasLasted(shift.ChangeIndex, end))
        {
            age = IncidentAge.From(record);
            events.Add(shift = shift.OpenedNow(record, EventStatus.Firing));
        }
    }
}
