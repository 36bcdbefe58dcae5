using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using Monitor.Detectors.Streaming;
using Monitor.Host.Decoding;
using Monitor.Sinks.Events;
using Monitor.Sinks.Fleet;

namespace Monitor.Host.Monitors;

/// <summary>
/// A monitor's series in one partition or one file. The daemon and <c>replay</c> both feed this, which is why they give the same events.
/// </summary>
internal sealed partial class SeriesTable
{
    private const int LongestNameOnStack = 1024;

    private readonly int capacity;
    private readonly Dictionary<byte[], TrackedSeries>.AlternateLookup<ReadOnlySpan<byte>> byName =
        new Dictionary<byte[], TrackedSeries>(Utf8NameComparer.Instance).GetAlternateLookup<ReadOnlySpan<byte>>();

    // In order of admission, so that sweeps and checkpoints do not depend on the dictionary's order.
    private readonly List<TrackedSeries> series = [];
    private readonly List<ChangeEvent> changes = [];
    private readonly ValueQueue queue = new();
    private readonly ExpiryClock clock;
    private readonly SilenceWatch silences;
    private readonly bool watchesSilence;
    private Tally tally;
    private long offset;

    /// <param name="monitor">The monitor.</param>
    /// <param name="partitions">How many tables share its <c>max_series</c>.</param>
    public SeriesTable(MonitorOptions monitor, int partitions = 1)
    {
        Monitor = monitor;
        capacity = (monitor.MaxSeries + partitions - 1) / partitions;
        clock = new ExpiryClock(monitor.ForgetAfter);
        (silences, watchesSilence) = (new SilenceWatch(series), monitor.WatchesSilence);
    }

    public MonitorOptions Monitor { get; }

    public IReadOnlyList<TrackedSeries> Series => series;

    /// <summary>Where its readings come from, if that is a partition.</summary>
    public SourcePartition? Source { get; set; }

    /// <summary>Told of each value that a detector is given: after the interval, before the transform.</summary>
    public Action<string, double, DateTime?>? ValueTaken { get; init; }

    /// <summary>Told when a series is admitted (true) or forgotten (false).</summary>
    public Action<string, bool>? MembershipChanged { get; set; }

    public TrackedSeries? Find(string name) => byName.TryGetValue(Encoding.UTF8.GetBytes(name), out var found) ? found : null;

    /// <summary>The counts since the last call.</summary>
    public Tally TakeTally()
    {
        var taken = tally;
        tally = default;
        return taken;
    }

    /// <summary>Takes a reading and adds the events it raises. A series that the monitor does not watch is passed over.</summary>
    /// <returns>Why the reading cannot be used, or null.</returns>
    public RejectReason? Observe(ReadOnlySpan<byte> name, double value, DateTime? time, List<AlertEvent> events) => Observe(name, value, time, mayWait: false, events);

    /// <summary>
    /// Takes a reading of the record at an offset, and gives the same events in the same order as <c>Observe</c>, but later and for less work.
    /// <see cref="Flush"/> must come before any other use of the table or its series.
    /// </summary>
    /// <returns>Why the reading cannot be used, or null.</returns>
    public RejectReason? Enqueue(ReadOnlySpan<byte> name, double value, DateTime? time, long recordOffset, List<AlertEvent> events)
    {
        offset = recordOffset;
        var fault = Observe(name, value, time, mayWait: true, events);
        if (queue.IsFull)
        {
            Flush(events);
        }

        return fault;
    }

    /// <summary>Analyses the values that are queued, and adds their events.</summary>
    public void Flush(List<AlertEvent> events)
    {
        foreach (var raised in queue.Drain())
        {
            Report(raised.Series, raised.Change, Source?.At(raised.Offset), events);
        }
    }

    /// <summary>Takes the time of a reading alone, and adds the events of the series that it shows to be silent or makes the table forget.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AdvanceClock(DateTime? time, List<AlertEvent> events)
    {
        if (time is not { } known)
        {
            return;
        }

        if (watchesSilence && silences.Advance(known))
        {
            ReviewSilences(events);
        }

        if (clock.Advance(known) is var (now, forgetBefore))
        {
            Sweep(now, forgetBefore, events);
        }
    }

    public void Take(TakenAction action, TrackedSeries tracked, List<AlertEvent> events)
    {
        tracked.Take(action, silences.Now, changes);
        silences.Schedule(tracked.Silence);
        Report(tracked, null, events);
        tracked.WithholdIfYoung();
    }

    /// <summary>Makes a restored table follow the present settings, and adds the events that end what those do not allow.</summary>
    public void ApplyRules(List<AlertEvent> events)
    {
        foreach (var tracked in series)
        {
            tracked.ApplyRules(silences.Now, changes);
            silences.Schedule(tracked.Silence);
            Report(tracked, null, events);
            tracked.WithholdIfYoung();
        }
    }

    /// <summary>The cause of a rejection of a reading, in words.</summary>
    public string Explain(RejectReason reason) => reason switch
    {
        RejectReason.NotPositive => "a log-return needs a positive price",
        RejectReason.BadTime => "an interval needs a time for each value",
        RejectReason.Repeated => "it repeats the time and the value of the reading before",
        RejectReason.Late => "its interval was already closed",
        RejectReason.TooManySeries => $"there is no room for a new series: {capacity} are allowed here, by max_series",
        _ => "the value is not a finite number",
    };

    private static RejectReason? Fault(SeriesOptions options, double value, DateTime? time) =>
        !double.IsFinite(value) ? RejectReason.NotFinite
        : value <= 0 && options.Detection.Transform == Transform.LogReturn ? RejectReason.NotPositive
        : time is null && options.Interval is not null ? RejectReason.BadTime
        : null;

    private RejectReason? Observe(ReadOnlySpan<byte> name, double value, DateTime? time, bool mayWait, List<AlertEvent> events)
    {
        if ((byName.TryGetValue(name, out var tracked) ? tracked.Options : OptionsIfWatched(name)) is not { } options)
        {
            return null;
        }

        var fault = Fault(options, value, time);
        tracked ??= fault is null ? Admit(name, options, events) : null;
        if (fault is null && tracked is not null)
        {
            (tracked.SeenSinceSweep, tracked.IsSaved) = (true, false);
            fault = Feed(tracked, value, time, mayWait, events);
        }

        // Refused readings move the clock too, or a full table of dead series would never make room.
        AdvanceClock(time, events);
        return fault ?? (tracked is null ? RejectReason.TooManySeries : null);
    }

    private SeriesOptions? OptionsIfWatched(ReadOnlySpan<byte> name)
    {
        var text = name.Length <= LongestNameOnStack ? stackalloc char[name.Length] : new char[name.Length];
        text = text[..Encoding.UTF8.GetChars(name, text)];
        return Monitor.Watches(text) ? Monitor.For(text) : null;
    }

    private TrackedSeries? Admit(ReadOnlySpan<byte> name, SeriesOptions options, List<AlertEvent> events)
    {
        if (series.Count >= capacity)
        {
            return null;
        }

        string text = Encoding.UTF8.GetString(name);
        var tracked = Adopt(text, options) ?? Put(TrackedSeries.Start(text, options), series.Count);
        Report(tracked, events);
        tracked.WithholdIfYoung();
        return tracked;
    }

    private TrackedSeries Put(TrackedSeries tracked, int place)
    {
        CollectionsMarshal.SetCount(series, Math.Max(series.Count, place + 1));
        series[place] = byName.Dictionary[Encoding.UTF8.GetBytes(tracked.Name)] = tracked;
        tracked.Maintenance = Monitor.Maintenance?.For(tracked.Name);
        tracked.Silence = tracked.Options.Silence is null ? null : new SeriesSilence(tracked);
        MembershipChanged?.Invoke(tracked.Name, true);
        return tracked;
    }

    private RejectReason? Feed(TrackedSeries tracked, double value, DateTime? time, bool mayWait, List<AlertEvent> events)
    {
        if (tracked.Seam is { IsOver: true })
        {
            tracked.Seam = null;
        }
        else if (tracked.Seam?.Covers(tracked, time) == true)
        {
            tally.AlreadyLearnt++;
            return null;
        }

        if (time is { } known)
        {
            tracked.Age.Note(tracked.PreviousTime, known.Ticks);
            tally.Late += known.Ticks < tracked.PreviousTime ? 1 : 0;
            tally.Equal += known.Ticks == tracked.PreviousTime ? 1 : 0;
            tracked.PreviousTime = known.Ticks;
            if (tracked.Silence is { } silence)
            {
                silences.Hear(silence, known, changes);
                Report(tracked, events);
            }
        }

        if (tracked.Sampler is { } sampler)
        {
            if (!sampler.TryAdd(value, time.GetValueOrDefault(), out var closed))
            {
                return RejectReason.Late;
            }

            if (closed is null)
            {
                tally.Accepted++;
                return null;
            }

            (value, time) = closed.Value;
        }

        if (tracked.Maintenance is { } windows && time is { } at && windows.Contains(at) != tracked.IsInMaintenance)
        {
            Flush(events);
            tracked.SetInMaintenance(!tracked.IsInMaintenance, changes);
            Report(tracked, events);
        }

        if (tracked.Transform(value, time, out double analysed) is var result and not UpdateResult.Accepted)
        {
            return result == UpdateResult.Repeated ? RejectReason.Repeated : RejectReason.NotFinite;
        }

        tally.Accepted++;
        if (tracked.Seam?.SpansGap(time) != true && !double.IsNaN(analysed))
        {
            Analyse(tracked, analysed, time, mayWait, events);
        }

        ValueTaken?.Invoke(tracked.Name, value, time);
        Report(tracked, events);
        return null;
    }

    private void Analyse(TrackedSeries tracked, double value, DateTime? time, bool mayWait, List<AlertEvent> events)
    {
        if (tracked.IsWithheld && !tracked.IsYoung)
        {
            Flush(events);
            tracked.TellWithheld(time, changes);
            Report(tracked, events);
        }

        tracked.Age.Values++;
        if (mayWait)
        {
            queue.Add(tracked, value, time, offset);
        }
        else
        {
            tracked.Analyse(value, time, changes);
        }
    }

    private void ReviewSilences(List<AlertEvent> events)
    {
        foreach (var silence in silences.TakeDue())
        {
            Flush(events);
            silence.Series.IsSaved = false;
            silence.Review(silences.Now, silences.Step, changes);
            silences.Schedule(silence);
            Report(silence.Series, events);
        }
    }

    private void Sweep(long now, long forgetBefore, List<AlertEvent> events) => series.RemoveAll(tracked =>
    {
        tracked.IsSaved &= !tracked.SeenSinceSweep && tracked.LastSeen <= now;
        tracked.LastSeen = tracked.SeenSinceSweep ? now : Math.Min(tracked.LastSeen, now);
        tracked.SeenSinceSweep = false;
        if (tracked.LastSeen >= forgetBefore)
        {
            return false;
        }

        Flush(events);
        MembershipChanged?.Invoke(tracked.Name, false);
        NoteForgotten(tracked.Name);
        tracked.Expire(now, changes);
        Report(tracked, events);
        byName.Dictionary.Remove(Encoding.UTF8.GetBytes(tracked.Name));
        if (tracked.WasEverSaved)
        {
            forgottenSinceSaved.Add(tracked.Name);
        }

        return true;
    });

    /// <summary>Adds what the present reading has raised, after the events of those that are queued.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Report(TrackedSeries tracked, List<AlertEvent> events)
    {
        if (changes.Count > 0)
        {
            Flush(events);
            Report(tracked, Source?.At(offset), events);
        }
    }

    private void Report(TrackedSeries tracked, RecordPlace? source, List<AlertEvent> events)
    {
        foreach (var change in changes)
        {
            Report(tracked, change, source, events);
        }

        tracked.IsSaved = false;
        changes.Clear();
    }

    private void Report(TrackedSeries tracked, ChangeEvent change, RecordPlace? source, List<AlertEvent> events)
    {
        if (tracked.AsTold(change) is { } told)
        {
            tracked.Remember(told);
            events.Add(new AlertEvent(Monitor.Name, tracked.Name, told) { Source = source });
        }
    }
}

/// <param name="Accepted">Readings that were used.</param>
/// <param name="Late">Readings with an earlier time than the one before in their series.</param>
/// <param name="Equal">Readings with the same time as the one before.</param>
internal record struct Tally(long Accepted, long Late, long Equal)
{
    /// <summary>Readings that were skipped because the snapshot already held them.</summary>
    public long AlreadyLearnt { get; set; }
}
