using System.Globalization;
using Monitor.Detectors.Streaming;
using Monitor.Detectors.Streaming.Alarms;
using Monitor.Sinks.Fleet;

namespace Monitor.Host.Monitors.Quality;

/// <summary>Finds a shift of the subgroups' means with a self-starting cumulative sum, and follows it to its end.</summary>
/// <param name="series">Its series.</param>
/// <param name="kept">The latest subgroups. The last is the one to judge.</param>
internal sealed class MeanWatch(TrackedSeries series, IReadOnlyList<Subgroup> kept)
{
    public const int WarmUp = 20;

    // The sum's reference value, in standard errors. Raising it finds large shifts sooner and small ones later.
    private const double Allowance = 0.75;

    // Siegmund's correction of a threshold for the sum's overshoot.
    private const double Overshoot = 1.166;

    // The share of the false-alarm budget that each direction may spend.
    private const double BudgetShare = 0.125;

    // A subgroup is learnt this much later, so that the start of a shift does not move the baseline.
    private const int LearningLag = 8;
    private const int RecentSubgroups = 3;

    // The log likelihood ratio at which the old level is back. A shift counts as no larger than this many standard errors, so that a return takes several subgroups.
    private const double ReturnEvidence = 9;
    private const double LargestShift = 2;

    private readonly MeanBaseline baseline = new();
    private Run up;
    private Run down;
    private Run shift;
    private Run back;
    private int calm;

    public MeanBaseline Baseline => baseline;

    public ChangeEvent? Open { get; private set; }

    private DetectionSettings Settings => series.Options.Detection;

    private long IndexNow => kept[^1].Index + Math.Max(0, kept[^1].Size - 2);

    private int Sign => shift.Mean > baseline.Centre ? 1 : -1;

    private ChangeDirection Direction => Sign > 0 ? ChangeDirection.Up : ChangeDirection.Down;

    private bool Pages => Settings.Paging.Kinds.Contains(ChangeKind.Level) && Settings.Paging.Directions.Contains(Open?.Direction ?? Direction);

    public void Judge(ICollection<ChangeEvent> changes)
    {
        var latest = kept[^1];
        if (series.IsMuted)
        {
            calm = 0;
        }
        else if (!baseline.IsKnown)
        {
            if (++calm == WarmUp)
            {
                baseline.Start([.. kept.TakeLast(WarmUp)]);
                calm = 0;
            }
        }
        else if (shift.Count > 0)
        {
            Follow(latest, Score(latest), changes);
        }
        else
        {
            Search(latest, Score(latest), changes);
        }
    }

    /// <summary>Ends the shift. One that is accepted becomes the level; after any other reason it is found again if it lasts.</summary>
    public void End(ResolveReason reason, ICollection<ChangeEvent> changes)
    {
        if (Open is not null)
        {
            long? length = reason == ResolveReason.Returned ? Math.Max(1, back.First.Index - Open.ChangeIndex) : null;
            changes.Add(Open with { Status = EventStatus.Resolved, Reason = reason, DetectedIndex = IndexNow, DetectedTime = kept[^1].Time, Length = length });
        }

        if (reason == ResolveReason.Accepted && shift.Count > 0)
        {
            // The latest subgroups say where the level is now, if it has moved on since the shift began.
            int latest = (int)Math.Min(shift.Count, WarmUp);
            baseline.MoveTo(kept.TakeLast(latest).Average(subgroup => subgroup.Mean), latest);
        }

        (Open, up, down, shift, back, calm) = (null, default, default, default, default, 0);
    }

    public void ApplyRules(ICollection<ChangeEvent> changes)
    {
        if (Open is not null && !Pages)
        {
            End(ResolveReason.Excluded, changes);
        }
    }

    public void Save(BinaryWriter writer)
    {
        baseline.Save(writer);
        foreach (var run in (ReadOnlySpan<Run>)[up, down, shift, back])
        {
            run.Save(writer);
        }

        writer.Write(calm);
        writer.WriteOptional(Open);
    }

    public void Restore(BinaryReader reader)
    {
        baseline.Restore(reader);
        (up, down, shift, back) = (Run.Restore(reader), Run.Restore(reader), Run.Restore(reader), Run.Restore(reader));
        (calm, Open) = (reader.ReadInt32(), reader.ReadOptionalChange());
    }

    private static Run Step(Run run, Subgroup next, double step) => run.Sum + step > 0 ? run.With(next, step) : default;

    private double Score(Subgroup latest)
    {
        double squares = 0, degrees = 0;
        for (int i = kept.Count - RecentSubgroups; i < kept.Count; i++)
        {
            (squares, degrees) = (squares + (kept[i].Variance * (kept[i].Size - 1)), degrees + kept[i].Size - 1);
        }

        return baseline.Score(latest, degrees > 0 ? squares / degrees : 0);
    }

    private void Search(Subgroup latest, double score, ICollection<ChangeEvent> changes)
    {
        (up, down) = (Step(up, latest, score - Allowance), Step(down, latest, -score - Allowance));
        var leader = up.Sum > down.Sum ? up : down;
        if (leader.Sum > 0 && leader.Sum > Threshold())
        {
            // From here on the sum is that of the scores themselves.
            shift = leader with { Sum = leader.Sum + (Allowance * leader.Count) };
            Tell(changes);
            return;
        }

        calm = series.Detector.OpenIncidents.Count > 0 ? 0 : Math.Min(calm + 1, LearningLag + 1);
        if (calm > LearningLag)
        {
            baseline.Learn(kept[^(LearningLag + 1)]);
        }
    }

    private void Follow(Subgroup latest, double score, ICollection<ChangeEvent> changes)
    {
        int sign = Open is null ? Sign : Open.Direction == ChangeDirection.Up ? 1 : -1;
        double size = Math.Clamp(shift.Sum / shift.Count, Allowance, LargestShift);
        back = Step(back, latest, size * ((size / 2) - Math.Max(sign * score, -size)));
        shift = shift.With(latest, sign * score);
        if (back.Sum >= ReturnEvidence)
        {
            End(ResolveReason.Returned, changes);
        }
        else if (Settings.Accepts(HasLasted(Settings.AcceptAfter), (latest.Time - shift.First.Time)?.Ticks))
        {
            End(ResolveReason.Accepted, changes);
        }
        else if (Open is null && back.Count == 0)
        {
            Tell(changes);
        }
    }

    private void Tell(ICollection<ChangeEvent> changes)
    {
        if (Settings.Paging.Lasting is { } lasting && !HasLasted(lasting))
        {
            return;
        }

        var change = new ChangeEvent
        {
            Status = Pages ? EventStatus.Firing : EventStatus.Notice,
            Kind = ChangeKind.Level,
            Direction = Direction,
            Detector = DetectorKinds.None,
            ChangeIndex = shift.First.Index,
            ChangeTime = shift.First.Time,
            OpenedIndex = IndexNow,
            OpenedTime = kept[^1].Time,
            DetectedIndex = IndexNow,
            DetectedTime = kept[^1].Time,
            Before = baseline.Centre,
            After = shift.Mean,
            Explanation = Explain(),
        };
        changes.Add(change);
        if (Pages)
        {
            Open = change;
        }
        else
        {
            End(ResolveReason.Accepted, changes);
        }
    }

    private string Explain()
    {
        long last = series.Subgroups!.Count;
        string which = shift.Count == 1 ? $"subgroup {last} has" : $"subgroups {last - shift.Count + 1} to {last} have";
        return string.Create(CultureInfo.InvariantCulture, $"{which} a mean of {shift.Mean:g6}, against {baseline.Centre:g6} before");
    }

    // A duration means nothing without times, so the default count stands in for it.
    private bool HasLasted(Extent extent) => kept[^1].Time - shift.First.Time is { } lasted && extent.Duration is { } duration
        ? lasted >= duration
        : shift.Parts >= (extent.Count ?? new DetectionSettings().AcceptAfter.Count);

    /// <summary>Siegmund's approximation of the run length, solved for the threshold.</summary>
    private double Threshold()
    {
        // The oldest subgroup may bear an absurd time, so the pace is the shorter of two spans.
        int half = kept.Count / 2;
        double span = Math.Min((kept[^1].Time - kept[^(half + 1)].Time)?.Ticks ?? 0, (kept[half].Time - kept[0].Time)?.Ticks ?? 0);
        int size = kept[^1].Size;
        double subgroups = Budget.RunLength(Settings, Math.Max(0, span) / half / size) / size / BudgetShare;
        return (Math.Log(1 + (2 * Allowance * Allowance * subgroups)) / (2 * Allowance)) - Overshoot;
    }
}
