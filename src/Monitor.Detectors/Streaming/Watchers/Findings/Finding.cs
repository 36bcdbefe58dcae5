namespace Monitor.Detectors.Streaming.Watchers;

/// <summary>A change that a watcher has found and goes on following. It can measure itself and say that it has ended, and it knows nothing of paging.</summary>
/// <param name="kind">What has changed.</param>
/// <param name="direction">Which way; null for a flatline.</param>
/// <param name="start">The index at which it most likely began.</param>
/// <param name="detector">What events name as its detector.</param>
internal abstract class Finding(ChangeKind kind, ChangeDirection? direction, long start, DetectorKinds detector)
{
    public ChangeKind Kind => kind;

    public ChangeDirection? Direction => direction;

    public long Start => start;

    public DetectorKinds Detector => detector;

    /// <summary>Whether it is a change of variance or kurtosis, which has a factor.</summary>
    public bool HasSize => kind is ChangeKind.Variance or ChangeKind.Kurtosis;

    /// <summary>The index after the latest value that still showed it.</summary>
    public abstract long End { get; }

    /// <summary>Its watcher sets this when the series is back to normal.</summary>
    public bool HasEnded { get; set; }

    /// <summary>Its watcher sets this when it has learnt something that may change its size.</summary>
    public bool IsReviewDue { get; set; }

    /// <summary>The tracker sets this when it no longer follows it.</summary>
    public bool IsClosed { get; set; }

    /// <summary>The tracker sets this when it is only a return to an earlier normal.</summary>
    public bool IsFamiliar { get; set; }

    /// <summary>Whether it is only worth a notice, and is not followed.</summary>
    public virtual bool StandsAlone => false;

    /// <summary>Whether the latest values show it, and not only older ones in its window.</summary>
    public virtual bool ShowsNow => true;

    /// <summary>Whether its measurements say when it has grown much worse. Otherwise its watcher reports that as a new finding.</summary>
    public virtual bool CanEscalate => false;

    /// <summary>Whether it is a creep that has lately gone further.</summary>
    public virtual bool IsGrowing => false;

    /// <summary>Whether readings at another pace could show it with nothing wrong.</summary>
    public virtual bool DependsOnPace => false;

    /// <summary>The ticks by which it may be expected to take every gauge beyond the usual, if that is known.</summary>
    public virtual int? ImpliedExcess => null;

    /// <summary>The standard deviations or levels that the series had before it and has now, if a return to them can be recognised.</summary>
    public virtual (double Before, double After)? Normals => null;

    /// <summary>Gives an event its present figures. Null if no values are left to measure.</summary>
    public abstract Estimate? Measure(ChangeEvent change);

    /// <summary>Gives an event the figures of the whole episode if that has ended, or else those of the new normal. Null where the figures of the page stand.</summary>
    public virtual Estimate? MeasureEpisode(ChangeEvent change) => null;

    /// <summary>Whether it goes no further than an earlier normal, which is one of <see cref="Normals"/>.</summary>
    public virtual bool StaysWithin(double normal, in Estimate now) => false;

    /// <summary>Whether another finding is only the same trouble, seen in another way.</summary>
    public virtual bool Covers(Finding other, in Estimate ofOther) => false;

    /// <summary>The finding that takes its place, if the latest measurement has shown another cause.</summary>
    public virtual Finding? Correction() => null;

    /// <summary>The finding that takes its place once it has grown much worse, if it <see cref="CanEscalate"/>.</summary>
    public virtual Finding Escalation() => throw new NotSupportedException();
}
