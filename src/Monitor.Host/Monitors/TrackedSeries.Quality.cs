using Monitor.Detectors.Streaming;
using Monitor.Host.Monitors.Quality;
using Monitor.Sinks.Fleet;

namespace Monitor.Host.Monitors;

/// <summary>The watches that stand beside the detector under <c>limits</c> and <c>subgroup</c>.</summary>
internal sealed partial class TrackedSeries
{
    public LimitWatch? Limits { get; private set; }

    public Subgroups? Subgroups { get; private set; }

    /// <summary>The open incidents of the detector and of the subgroups' means, told or not.</summary>
    public IReadOnlyList<ChangeEvent> OpenChanges => Subgroups is null
        ? Detector.OpenIncidents
        : [.. Detector.OpenIncidents.Where(change => !IsLevelOfContrasts(change)).Append(Subgroups.Means.Open).OfType<ChangeEvent>()];

    /// <summary>The latest subgroups with their limits, or null where the series has none.</summary>
    public ControlChart? Chart => Subgroups is not { Kept: [_, ..] kept, Means.Baseline: var baseline } ? null : new ControlChart([.. kept])
    {
        Baseline = baseline.IsKnown ? new ChartBaseline(baseline.Centre, baseline.Within, baseline.Between) : null,
        Low = Options.Limits?.Low,
        High = Options.Limits?.High,
    };

    // Contrasts have no level of their own, so whatever the detector makes of one is a trend within the subgroups.
    private bool IsLevelOfContrasts(ChangeEvent change) => Subgroups is not null && change is { Kind: ChangeKind.Level, Detector: not DetectorKinds.None };

    private void StartQuality(long nextIndex)
    {
        Limits ??= Options.Limits is null ? null : new LimitWatch(this);
        Subgroups = Options.Subgroup is null ? null : new Subgroups(this, nextIndex);
    }

    private void EndQuality(ResolveReason reason, ICollection<ChangeEvent> changes)
    {
        Limits?.End(reason, changes);
        Subgroups?.Means.End(reason, changes);
    }
}
