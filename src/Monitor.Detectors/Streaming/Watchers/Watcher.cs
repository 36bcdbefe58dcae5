using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Watchers;

/// <summary>The retained values that a watcher starts from.</summary>
/// <param name="From">The index of the first.</param>
/// <param name="To">The index after the last.</param>
/// <param name="Unit">About their standard deviation.</param>
internal readonly record struct Past(long From, long To, double Unit);

/// <summary>Looks for one kind of trouble in a series' record. <see cref="SeriesPipeline"/> lists them.</summary>
internal abstract class Watcher
{
    /// <summary>The name of its section in saved state.</summary>
    public abstract string Name { get; }

    /// <summary>The count of values at which it next wants to look.</summary>
    public abstract long NextLook { get; }

    /// <summary>Its finding that the tracker follows, if there is one.</summary>
    public abstract Finding? Open { get; }

    /// <summary>Learns retained values: those of the warm-up, or all of them if saved state had no section for it.</summary>
    public abstract void Start(Past past);

    /// <summary>Looks at the latest values, follows its open finding, and returns a new one if it has one.</summary>
    public abstract Finding? Look();

    /// <summary>The tracker has begun to follow a finding, of this watcher or of another.</summary>
    public abstract void Opened(Finding finding);

    /// <summary>A finding, of this watcher or of another, is over or has become normal.</summary>
    public virtual void Ended(Finding finding, ResolveReason reason)
    {
    }

    public virtual SeriesStatus Describe(SeriesStatus status) => status;

    public virtual SeriesHistory Describe(SeriesHistory history) => history;

    public abstract void Transfer(StateCodec codec);
}
