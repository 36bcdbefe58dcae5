using System.Runtime.CompilerServices;
using System.Text;
using Monitor.Detectors.Streaming;
using Monitor.Host.Decoding;
using Monitor.Sinks.Events;
using Monitor.Sinks.Fleet;

namespace Monitor.Host.Monitors;

/// <summary>
/// A monitor's series in one partition or one file. The daemon and <c>replay</c> both feed this, which is why they give the same events.
/// </summary>
internal sealed class SeriesTable
{
    private const int LongestNameOnStack = 1024;

    private readonly int capacity;
    private readonly Dictionary<byte[], TrackedSeries>.AlternateLookup<ReadOnlySpan<byte>> byName =
        new Dictionary<byte[], TrackedSeries>(Utf8NameComparer.Instance).GetAlternateLookup<ReadOnlySpan<byte>>();

    // In order of admission, so that sweeps and checkpoints do not depend on the dictionary's order.
    private readonly List<TrackedSeries> series = [];
    private readonly List<ChangeEvent> changes = [];
    private readonly ExpiryClock clock;
    private readonly SilenceWatch silences;
    private readonly bool watchesSilence;
    private Tally tally;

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

    /// <summary>Told of each value that a detector takes: after the interval, before the transform.</summary>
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
    public RejectReason? Observe(ReadOnlySpan<byte> name, double value, DateTime? time, List<AlertEvent> events)
    {
        if ((byName.TryGetValue(name, out var tracked) ? tracked.Options : OptionsIfWatched(name)) is not { } options)
        {
            return null;
        }

        var fault = Fault(options, value, time);
        tracked ??= fault is null ? Admit(name, options) : null;
        if (fault is null && tracked is not null)
        {
            tracked.SeenSinceSweep = true;
            fault = Feed(tracked, value, time, events);
        }

        // Refused readings move the clock too, or a full table of dead series would never make room.
        AdvanceClock(time, events);
        return fault ?? (tracked is null ? RejectReason.TooManySeries : null);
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
        Report(tracked, events);
    }

    /// <summary>Makes a restored table follow the present settings, and adds the events that end what those do not allow.</summary>
    public void ApplyRules(List<AlertEvent> events)
    {
        foreach (var tracked in series)
        {
            tracked.ApplyRules(silences.Now, changes);
            silences.Schedule(tracked.Silence);
            Report(tracked, events);
        }
    }

    /// <summary>The cause of a rejection by <see cref="Observe"/>, in words.</summary>
    public string Explain(RejectReason reason) => reason switch
    {
        RejectReason.NotPositive => "a log-return needs a positive price",
        RejectReason.BadTime => "an interval needs a time for each value",
        RejectReason.Repeated => "it repeats the time and the value of the reading before",
        RejectReason.Late => "its interval was already closed",
        RejectReason.TooManySeries => $"there is no room for a new series: {capacity} are allowed here, by max_series",
        _ => "the value is not a finite number",
    };

    public void Save(BinaryWriter writer)
    {
        clock.Save(writer);
        writer.WriteList(series, static (writer, tracked) => tracked.Save(writer));
    }

    /// <summary>Fills an empty table. Series that the monitor has stopped watching are left out, as are those whose own state key has changed.</summary>
    /// <param name="reader">Stands at what <see cref="Save"/> wrote.</param>
    /// <param name="saved">The overrides that it was saved under, where they may differ from the monitor's.</param>
    public void Restore(BinaryReader reader, SavedOverrides? saved = null)
    {
        SeriesOptions OptionsOf(string name)
        {
            var present = Monitor.For(name);
            var former = saved is null ? present : saved.For(name) ?? Monitor.Series;
            return ReferenceEquals(former, present) || former.StateKey == present.StateKey ? present : former;
        }

        clock.Restore(reader);
        foreach (var tracked in reader.ReadList(reader => TrackedSeries.Restore(reader, OptionsOf)))
        {
            if (Monitor.Watches(tracked.Name) && ReferenceEquals(tracked.Options, Monitor.For(tracked.Name)))
            {
                Add(tracked);
            }
        }
    }

    /// <summary>What format 2 has added, which follows <see cref="Save"/>.</summary>
    public void SaveControls(BinaryWriter writer)
    {
        silences.Save(writer);
        ControlCodec.Write(writer, series);
    }

    public void RestoreControls(BinaryReader reader)
    {
        silences.Restore(reader);
        ControlCodec.Read(reader, this);
    }

    private static RejectReason? Fault(SeriesOptions options, double value, DateTime? time) =>
        !double.IsFinite(value) ? RejectReason.NotFinite
        : value <= 0 && options.Detection.Transform == Transform.LogReturn ? RejectReason.NotPositive
        : time is null && options.Interval is not null ? RejectReason.BadTime
        : null;

    private SeriesOptions? OptionsIfWatched(ReadOnlySpan<byte> name)
    {
        var text = name.Length <= LongestNameOnStack ? stackalloc char[name.Length] : new char[name.Length];
        text = text[..Encoding.UTF8.GetChars(name, text)];
        return Monitor.Watches(text) ? Monitor.For(text) : null;
    }

    private TrackedSeries? Admit(ReadOnlySpan<byte> name, SeriesOptions options) =>
        series.Count < capacity ? Add(TrackedSeries.Start(Encoding.UTF8.GetString(name), options)) : null;

    private TrackedSeries Add(TrackedSeries tracked)
    {
        byName.Dictionary.Add(Encoding.UTF8.GetBytes(tracked.Name), tracked);
        series.Add(tracked);
        tracked.Maintenance = Monitor.Maintenance?.For(tracked.Name);
        tracked.Silence = tracked.Options.Silence is null ? null : new SeriesSilence(tracked);
        MembershipChanged?.Invoke(tracked.Name, true);
        return tracked;
    }

    private RejectReason? Feed(TrackedSeries tracked, double value, DateTime? time, List<AlertEvent> events)
    {
        if (time is { } known)
        {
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
            tracked.SetInMaintenance(!tracked.IsInMaintenance, changes);
            Report(tracked, events);
        }

        if (tracked.Detector.Update(value, time, changes) is var result and not UpdateResult.Accepted)
        {
            return result == UpdateResult.Repeated ? RejectReason.Repeated : RejectReason.NotFinite;
        }

        tally.Accepted++;
        ValueTaken?.Invoke(tracked.Name, value, time);
        if (changes.Count > 0)
        {
            Report(tracked, events);
        }

        return null;
    }

    private void ReviewSilences(List<AlertEvent> events)
    {
        foreach (var silence in silences.TakeDue())
        {
            silence.Review(silences.Now, silences.Step, changes);
            silences.Schedule(silence);
            Report(silence.Series, events);
        }
    }

    private void Sweep(long now, long forgetBefore, List<AlertEvent> events) => series.RemoveAll(tracked =>
    {
        tracked.LastSeen = tracked.SeenSinceSweep ? now : Math.Min(tracked.LastSeen, now);
        tracked.SeenSinceSweep = false;
        if (tracked.LastSeen >= forgetBefore)
        {
            return false;
        }

        tracked.Expire(now, changes);
        Report(tracked, events);
        byName.Dictionary.Remove(Encoding.UTF8.GetBytes(tracked.Name));
        MembershipChanged?.Invoke(tracked.Name, false);
        return true;
    });

    private void Report(TrackedSeries tracked, List<AlertEvent> events)
    {
        foreach (var change in changes)
        {
            tracked.Remember(change);
            events.Add(new AlertEvent(Monitor.Name, tracked.Name, change));
        }

        changes.Clear();
    }
}

/// <param name="Accepted">Readings that were used.</param>
/// <param name="Late">Readings with an earlier time than the one before in their series.</param>
/// <param name="Equal">Readings with the same time as the one before.</param>
internal record struct Tally(long Accepted, long Late, long Equal);
