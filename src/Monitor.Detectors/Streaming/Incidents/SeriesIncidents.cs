using Monitor.Detectors.Streaming.Memory;
using Monitor.Detectors.Streaming.Numerics;
using Monitor.Detectors.Streaming.Regimes;
using Monitor.Detectors.Streaming.Scale;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Incidents;

/// <summary>All that can be open in one series: a change of spread, a flatline and a shift of the level. An operator acts on them together.</summary>
internal sealed class SeriesIncidents
{
    // The figures of an open incident are brought up to date this often: at first, and once it has lasted.
    private const int EarlyReview = 64;
    private const int RareReview = 512;

    private readonly SeriesRecord record;
    private readonly SeasonalScale? season;
    private readonly LongMemory? memory;
    private readonly PagePolicy policy;

    // The open incident was found by a memory that the settings have since replaced.
    private bool isOrphaned;

    public SeriesIncidents(DetectionSettings settings, SeriesRecord record, CurrentRegime regime, SeasonalScale? season, LongMemory? memory)
    {
        (this.record, this.season, this.memory) = (record, season, memory);
        policy = new PagePolicy(settings, record);
        Spread = new IncidentTracker(policy, record, memory);
        RegimeChanges = new RegimeChanges(policy, record, regime, Spread, memory);
        MemoryChanges = memory is null ? null : new MemoryChanges(record, regime, Spread, memory);
        Flatline = new FlatlineTracker(policy, record, regime, learnsHabits: memory is not null);
        Level = new LevelIncident(policy, record, memory);
    }

    public IncidentTracker Spread { get; }

    public RegimeChanges RegimeChanges { get; }

    public MemoryChanges? MemoryChanges { get; }

    public FlatlineTracker Flatline { get; }

    public LevelIncident Level { get; }

    public bool IsMuted => policy.IsMuted;

    /// <summary>The latest event of each one that has paged.</summary>
    public IReadOnlyList<ChangeEvent> Open =>
        Spread.Incident is not { IsPaging: true } && Flatline.Open is null && Level.Open is null
            ? Array.Empty<ChangeEvent>()
            : [.. new[] { Spread.Incident is { IsPaging: true } incident ? incident.Latest : null, Flatline.Open, Level.Open }.OfType<ChangeEvent>()];

    /// <summary>Follows the open change of spread with the record's latest value. Returns whether the regime has been fitted anew with that value.</summary>
    public bool FollowSpread(Incident incident, bool isRanked, double seasonalScale, ICollection<ChangeEvent> events)
    {
        if (incident is RegimeIncident && !isRanked)
        {
            return false;
        }

        // What waits to page must not become normal first.
        if (incident.WaitsUntil == 0 && policy.Accepts(incident.Kind, incident.Age))
        {
            Accept(incident, byOperator: false, events);
            return incident is MemoryIncident;
        }

        var isDue = incident.WaitsUntil > 0 ? record.Count >= incident.WaitsUntil : incident is MemoryIncident && record.Count % (incident.Age.ValuesUntil(record) < RareReview ? EarlyReview : RareReview) == 0;
        if (incident is MemoryIncident found)
        {
            return MemoryChanges!.Follow(found, isDue, events);
        }

        return RegimeChanges.Follow((RegimeIncident)incident, seasonalScale, isDue, events);
    }

    /// <summary>What the series does now is normal.</summary>
    public void Accept(ICollection<ChangeEvent> events)
    {
        if (Spread.Incident is { } incident)
        {
            Accept(incident, byOperator: true, events);
        }

        memory?.Confirm();
        Flatline.Accept(events);
        Level.Resolve(ResolveReason.Accepted, events);
    }

    public void Expire(ICollection<ChangeEvent> events)
    {
        Spread.Resolve(ResolveReason.Expired, null, events);
        Flatline.Resolve(ResolveReason.Expired, events);
        Level.Resolve(ResolveReason.Expired, events);
    }

    public void SetMuted(bool isMuted)
    {
        policy.IsMuted = isMuted;
        memory?.IsMuted = isMuted;
    }

    /// <summary>Ends what the rules no longer allow. What they newly allow pages at the next value.</summary>
    public void ApplyRules(ICollection<ChangeEvent> events)
    {
        if (isOrphaned)
        {
            isOrphaned = false;
            Spread.Resolve(ResolveReason.Excluded, null, events);
        }

        Spread.ApplyRules(events);
        Flatline.ApplyRules(events);
        Level.ApplyRules(events);
    }

    /// <summary>Tells a memory that has been built anew of the open incident. Returns whether that cannot be followed, and must end.</summary>
    public bool AdoptMemory()
    {
        isOrphaned |= Spread.Incident is MemoryIncident;
        if (Spread.Incident is RegimeIncident incident)
        {
            memory?.BeginIncident(incident.Kind, incident.Direction, LogScale.Of((float)incident.Factor) / 2);
        }

        return isOrphaned;
    }

    public void Transfer(StateCodec codec)
    {
        Flatline.Transfer(codec);
        RegimeChanges.Transfer(codec);
        Spread.Transfer(codec);
        if (codec.Layout >= 2)
        {
            Level.Transfer(codec);
            isOrphaned = codec.Flag(isOrphaned);
        }
    }

    private void Accept(Incident incident, bool byOperator, ICollection<ChangeEvent> events)
    {
        if (incident is MemoryIncident found)
        {
            MemoryChanges!.Accept(found, events);
            return;
        }

        season?.Rescale(RegimeChanges.IsRelapsing ? 1 : RegimeChanges.Growth);
        RegimeChanges.Accept((RegimeIncident)incident, byOperator, events);
    }
}
