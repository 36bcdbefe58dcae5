namespace Monitor.Detectors.Streaming.Reference;

/// <summary>A stretch with one level, from its start to the next one's. Stretches of one regime share their distribution around it.</summary>
internal readonly record struct Stretch(long Start, long Regime)
{
    /// <summary>The regime of values that say nothing about the spread.</summary>
    public const long Ignored = -1;
}
