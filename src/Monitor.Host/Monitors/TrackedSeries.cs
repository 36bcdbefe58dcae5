using System.Runtime.CompilerServices;
using Monitor.Detectors.Streaming;
using Monitor.Host.Monitors.Gates;
using Monitor.Sinks.Fleet;

namespace Monitor.Host.Monitors;

/// <summary>A series with its detector, and what the table keeps about it.</summary>
internal sealed partial class TrackedSeries(string name, SeriesOptions options, SeriesDetector detector, IntervalSampler? sampler)
{
    // Enough to draw the regimes in a retained history.
    private const int KeptEvents = 8;
    private const int KeptActions = 8;

    public string Name { get; } = name;

    public SeriesOptions Options { get; } = options;

    public SeriesDetector Detector { get; } = detector;

    public IntervalSampler? Sampler { get; } = sampler;

    public SeriesGate? Gate { get; } = options.Gate is { } rule ? new SeriesGate(rule, rule.Template!.For(name)) : null;

    /// <summary>Where the table takes its gate's readings from.</summary>
    public GateSignal? Signal { get; set; }

    /// <summary>The ticks of the latest reading's time, to notice disorder.</summary>
    public long PreviousTime { get; set; }

    public DateTime? LatestTime => PreviousTime == 0 ? null : new DateTime(PreviousTime, DateTimeKind.Utc);

    public bool SeenSinceSweep { get; set; }

    /// <summary>Whether it was last written as it is now. Should that checkpoint fail, the next is whole.</summary>
    public bool IsSaved { get; set; }

    public bool WasEverSaved { get; set; }

    /// <summary>The place of its latest value in the <see cref="ValueQueue"/>.</summary>
    public int LastQueued { get; set; } = ValueQueue.None;

    /// <summary>The expiry clock at the first sweep after its latest reading.</summary>
    public long LastSeen { get; set; }

    /// <summary>Its latest events, oldest first.</summary>
    public ChangeEvent[] Events { get; private set; } = [];

    public LifeHistory Life { get; private set; } = new();

    /// <summary>Its own windows, if it has any.</summary>
    public MaintenanceSchedule? Maintenance { get; set; }

    /// <summary>Whether its latest value lay within one.</summary>
    public bool IsInMaintenance { get; set; }

    /// <summary>When an operator's mute is to end, by the clock. Only a recorded action ends it.</summary>
    public DateTime? MutedUntil { get; set; }

    public bool IsMuted => IsInMaintenance || MutedUntil is not null;

    public SeriesSilence? Silence { get; set; }

    /// <summary>Its latest actions, oldest first. The series that one action has reached share its entry.</summary>
    public TakenAction[] Actions { get; set; } = [];

    /// <summary>The detector's, which knows nothing of silences, limits, the means of subgroups or withheld incidents.</summary>
    public SeriesStatus Status => Detector.Status switch
    {
        var status when (Silence?.Open ?? Limits?.Open ?? (IsWithheld ? null : Subgroups?.Means.Open)) is not null => status with { State = SeriesState.Changed },
        { State: SeriesState.Changed } status when (IsWithheld || Subgroups is not null) && !ToldIncidents.Any() => status with { State = SeriesState.Calm },
        var status => status,
    };

    public static TrackedSeries Start(string name, SeriesOptions options)
    {
        var series = new TrackedSeries(name, options, new SeriesDetector(options.Detection), options.Interval is { } interval ? new IntervalSampler(interval, name) : null);
        series.StartQuality(nextIndex: 0);
        return series;
    }

    /// <param name="reader">Stands at what <see cref="Save"/> wrote.</param>
    /// <param name="optionsOf">Gives, by its name, options with the state key that it was saved under.</param>
    /// <param name="format">The format that it was saved in.</param>
    public static TrackedSeries Restore(BinaryReader reader, Func<string, SeriesOptions> optionsOf, int format)
    {
        string name = reader.ReadString();
        var options = optionsOf(name);
        var detector = SeriesDetector.Restore(options.Detection, reader);
        var series = new TrackedSeries(name, options, detector, options.Interval is { } interval ? IntervalSampler.Restore(interval, name, reader) : null)
        {
            PreviousTime = reader.ReadInt64(),
            SeenSinceSweep = reader.ReadBoolean(),
            LastSeen = reader.ReadInt64(),
            Events = reader.ReadList(EventCodec.ReadChange),
        };
        series.StartQuality(nextIndex: 0);
        if (format >= SavedSections.FirstFormat)
        {
            reader.ReadSections(series.ReadSection);
        }
        else
        {
            series.Age = SeriesAge.OfOlderFormat(detector.Status.Count, series.PreviousTime);
        }

        return series;
    }

    /// <summary>Gives the value that is analysed, or NaN. Without a transform it leaves the detector, which is seldom in the cache, untouched.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public UpdateResult Transform(double value, DateTime? time, out double analysed)
    {
        analysed = value;
        return Options.Detection.TakesValuesAsTheyAre && double.IsFinite(value) ? UpdateResult.Accepted : Detector.Transform(value, time, out analysed);
    }

    /// <summary>Gives a transformed value to the detector and to the coarse history.</summary>
    public void Analyse(double value, DateTime? time, ICollection<ChangeEvent> changes)
    {
        if (Life.IsEmpty)
        {
            Life.Begin(Detector.Status.Count, value);
        }

        Life.Add(value, time);
        Detector.Analyse(value, time, changes);
    }

    public void Remember(ChangeEvent change) => Events = [.. Events.TakeLast(KeptEvents - 1), change];

    public void SetInMaintenance(bool isInMaintenance, ICollection<ChangeEvent> changes)
    {
        IsInMaintenance = isInMaintenance;
        ApplyMuting(changes);
    }

    /// <param name="action">What to do.</param>
    /// <param name="now">The partition's event time, in ticks.</param>
    /// <param name="changes">Given the events.</param>
    public void Take(TakenAction action, long now, ICollection<ChangeEvent> changes)
    {
        Actions = [.. Actions.TakeLast(KeptActions - 1), action];
        switch (action.Kind)
        {
            case ActionKind.Accept:
                Detector.Accept(changes);
                EndQuality(ResolveReason.Accepted, changes);
                Silence?.Settle(ResolveReason.Accepted, now, changes);
                break;
            case ActionKind.Reset:
                Detector.Reset(changes);
                EndQuality(ResolveReason.Expired, changes);
                StartQuality(Detector.Status.Count);
                Life = new LifeHistory();
                EndSilence(now, changes);
                (PreviousTime, Age) = (0, default);
                Silence = Silence is null ? null : new SeriesSilence(this);
                break;
            default:
                MutedUntil = action.Until;
                ApplyMuting(changes);
                Silence?.NoteMuting(now, changes);
                break;
        }
    }

    /// <summary>Ends the restored incidents that the present settings do not allow.</summary>
    public void ApplyRules(long now, ICollection<ChangeEvent> changes)
    {
        Detector.ApplyRules(changes);
        Limits?.ApplyRules(changes);
        Limits = Options.Limits is null ? null : Limits;
        Subgroups?.Means.ApplyRules(changes);
        SetInMaintenance(IsInMaintenance && Maintenance is not null, changes);
        Silence?.ApplyRules(now, changes);
        Silence = Options.Silence is null ? null : Silence;
    }

    public void Expire(long now, ICollection<ChangeEvent> changes)
    {
        Detector.Expire(changes);
        EndQuality(ResolveReason.Expired, changes);
        Sampler?.QueuedAt = IDue.Never;
        EndSilence(now, changes);
    }

    public void Save(BinaryWriter writer)
    {
        writer.Write(Name);
        Detector.Save(writer);
        Sampler?.Save(writer);
        writer.Write(PreviousTime);
        writer.Write(SeenSinceSweep);
        writer.Write(LastSeen);
        writer.WriteList(Events, EventCodec.Write);
        WriteSections(writer);
        writer.EndSections();
    }

    private void ApplyMuting(ICollection<ChangeEvent> changes)
    {
        Detector.SetMuted(IsMuted, changes);
        if (IsMuted)
        {
            EndQuality(ResolveReason.Excluded, changes);
        }
    }

    private void EndSilence(long now, ICollection<ChangeEvent> changes)
    {
        Silence?.Settle(ResolveReason.Expired, now, changes);
        Silence?.QueuedAt = IDue.Never;
    }
}
