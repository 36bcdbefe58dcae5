using Monitor.Detectors.Streaming.Memory;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Watchers;

/// <summary>A reading beyond every habit, followed by the gauge that found it.</summary>
internal sealed class GaugeFinding(GaugeWatcher watcher, ChangeKind kind, Novelty found, long start, DetectorKinds detector) : Finding(kind, found.Direction, start, detector)
{
    public Novelty Found => found;

    /// <summary>The index after the latest value at which the gauge still read beyond its usual range.</summary>
    public long LastBeyond { get; set; }

    /// <summary>A gauge goes on reading high for part of its window after the change has ended.</summary>
    public override long End => Math.Max(Start + 1, LastBeyond - (found.Length / WindowSums.Quarters));

    public override bool ShowsNow => watcher.ShowsNow(this);

    public override bool IsGrowing => watcher.IsGrowing;

    public override bool DependsOnPace => watcher.DependsOnPace;

    /// <summary>Trouble is no worse for showing later in another window, or in a louder mode. A swing says nothing about the other views.</summary>
    // The ranges of the other gauges have followed a creep, so its size says nothing of their excess.
    public override int? ImpliedExcess =>
        found.View is View.Roughness or View.ForLevel or View.ForTimeOfDay or View.ForRecentPast && found.Gauge != Gauges.Creep.Key ? found.Excess : null;

    public static GaugeFinding? Transfer(StateCodec codec, GaugeWatcher watcher, GaugeFinding? finding)
    {
        if (codec.Optional(finding?.Start) is not { } start)
        {
            return null;
        }

        var (kind, found, detector) = (codec.Pass(finding?.Kind ?? 0), (finding?.Found ?? default).Transfer(codec), codec.Pass(finding?.Detector ?? 0));
        finding ??= new GaugeFinding(watcher, kind, found, start, detector);
        finding.LastBeyond = codec.Pass(finding.LastBeyond);
        return finding;
    }

    public bool IsOf(GaugeWatcher other) => other == watcher;

    public override Estimate? Measure(ChangeEvent change) => watcher.Measure(this, change);

    /// <summary>Spikes and jumps that keep coming are one incident of kurtosis.</summary>
    public override bool Covers(Finding other, in Estimate ofOther) =>
        Kind == ChangeKind.Kurtosis ? other.Kind == Kind && other.Direction == Direction : watcher.Covers(this, other, ofOther);
}
