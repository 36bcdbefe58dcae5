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
    private readonly PartitionClock eventTime = new();
    private readonly DueQueue<SeriesSilence> silences;
    private readonly DueQueue<IntervalSampler> intervals;
    private readonly bool keepsEventTime;
    private Tally tally;
    private long offset;

    // Whether the present reading's values may be queued.
    private bool mayWait;

    /// <param name="monitor">The monitor.</param>
    /// <param name="partitions">How many tables share its <c>max_series</c>.</param>
    public SeriesTable(MonitorOptions monitor, int partitions = 1)
    {
        Monitor = monitor;
        capacity = (monitor.MaxSeries + partitions - 1) / partitions;
        clock = new ExpiryClock(monitor.ForgetAfter);
        (silences, intervals) = (new DueQueue<SeriesSilence>(series), new DueQueue<IntervalSampler>(series));
        keepsEventTime = monitor.AllSeriesOptions.Any(options => options.Silence is not null || options.Interval is not null);
        gateNames = monitor.GateNames();
    }

    public MonitorOptions Monitor { get; }

    public IReadOnlyList<TrackedSeries> Series => series;

    /// <summary>Where its readings come from, if that is a partition.</summary>
    public SourcePartition? Source { get; set; }

    /// <summary>Told of each value that a detector is given: after the interval, before the transform.</summary>
    public Action<string, double, DateTime?>? ValueTaken { get; init; }

    /// <summary>Told when a series is admitted (true) or forgotten (false).</summary>
    public Action<string, bool>? MembershipChanged { get; set; }

    /// <summary>The readings that were not analysed in the usual way, until the caller clears them.</summary>
    public NoteCounts Notes { get; } = new();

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
    public RejectReason? Observe(ReadOnlySpan<byte> name, double value, DateTime? time, List<AlertEvent> events)
    {
        mayWait = false;
        return Receive(name, value, time, events);
    }

    /// <summary>
    /// Takes a reading of the record at an offset, and gives the same events in the same order as <c>Observe</c>, but later and for less work.
    /// <see cref="Flush"/> must come before any other use of the table or its series.
    /// </summary>
    /// <returns>Why the reading cannot be used, or null.</returns>
    public RejectReason? Enqueue(ReadOnlySpan<byte> name, double value, DateTime? time, long recordOffset, List<AlertEvent> events)
    {
        (offset, mayWait) = (recordOffset, true);
        var fault = Receive(name, value, time, events);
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

    /// <summary>Takes the time of a reading alone, and adds the events of the intervals that it closes, and of the series that it shows to be silent or makes the table forget.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AdvanceClock(DateTime? time, List<AlertEvent> events)
    {
        if (time is not { } known)
        {
            return;
        }

        if (keepsEventTime && eventTime.Advance(known) && (intervals.MayHaveDue(eventTime.Now) || silences.MayHaveDue(eventTime.Now)))
        {
            CloseIntervals(events);
            ReviewSilences(events);
        }

        if (clock.Advance(known) is var (now, forgetBefore))
        {
            Sweep(now, forgetBefore, events);
            ForgetIdleGates(forgetBefore);
        }
    }

    public void Take(TakenAction action, TrackedSeries tracked, List<AlertEvent> events)
    {
        tracked.Take(action, eventTime.Now, changes);
        silences.Schedule(tracked.Silence);
        Report(tracked, null, events);
        tracked.WithholdIfYoung();
    }

    /// <summary>Makes a restored table follow the present settings, and adds the events that end what those do not allow.</summary>
    public void ApplyRules(List<AlertEvent> events)
    {
        foreach (var tracked in series)
        {
            tracked.ApplyRules(eventTime.Now, changes);
            ConnectGate(tracked, isNew: false);
            intervals.Schedule(tracked.Sampler);
            silences.Schedule(tracked.Silence);
            Report(tracked, null, events);
            tracked.WithholdIfYoung();
        }
    }

    /// <summary>The cause of a rejection of a reading, in words.</summary>
    public string Explain(RejectReason reason) => reason switch
    {
        RejectReason.NotPositive => "a log-return needs a positive price",
        RejectReason.BadTime => "an interval, or a subgroup by time, needs a time for each value",
        RejectReason.Repeated => "it repeats the time and the value of an earlier reading",
        RejectReason.Late => "its interval was already closed",
        RejectReason.TooManySeries => $"there is no room for a new series: {capacity} are allowed here, by max_series",
        _ => "the value is not a finite number",
    };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static RejectReason? Fault(SeriesOptions options, double value, DateTime? time) =>
        !double.IsFinite(value) ? RejectReason.NotFinite
        : value <= 0 && options.Detection.Transform == Transform.LogReturn ? RejectReason.NotPositive
        : time is null && options.NeedsTimes ? RejectReason.BadTime
        : null;

    private RejectReason? Receive(ReadOnlySpan<byte> name, double value, DateTime? time, List<AlertEvent> events)
    {
        if (gateNames is not null)
        {
            HearGate(name, value, time, events);
        }

        if ((byName.TryGetValue(name, out var tracked) ? tracked.Options : OptionsIfWatched(name)) is not { } options)
        {
            return null;
        }

        var fault = Fault(options, value, time);
        tracked ??= fault is null ? Admit(name, options, events) : null;
        if (fault is null && tracked is not null)
        {
            (tracked.SeenSinceSweep, tracked.IsSaved) = (true, false);
            fault = Feed(tracked, value, time, events);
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
        ConnectGate(tracked, isNew: true);
        intervals.Schedule(tracked.Sampler);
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

    private void Sweep(long now, long forgetBefore, List<AlertEvent> events) => series.RemoveAll(tracked =>
    {
        tracked.IsSaved &= !tracked.SeenSinceSweep && tracked.LastSeen <= now;
        tracked.LastSeen = tracked.SeenSinceSweep ? now : Math.Min(tracked.LastSeen, now);
        tracked.SeenSinceSweep = false;
        if (tracked.LastSeen >= forgetBefore || (tracked.Options.IsQuality && !Monitor.SetsForgetAfter))
        {
            return false;
        }

        Flush(events);
        MembershipChanged?.Invoke(tracked.Name, false);
        NoteForgotten(tracked.Name);
        DisconnectGate(tracked);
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
