namespace Monitor.Detectors.Streaming.Memory;

/// <summary>A way to measure spread that needs no fitted model. The first seven are the lanes of one vector, each the root of a size.</summary>
internal enum View : byte
{
    /// <summary>The mean distance from each value to the three before it.</summary>
    Step,

    /// <summary>The robust variogram of Cressie and Hawkins (1980) on second differences: a spike or a step hardly moves it, and a ramp not at all.</summary>
    Roughness,

    /// <summary>The smaller of two successive moves over 12 values. One step of the level cannot raise it; a hunting or sluggish loop does.</summary>
    Swing,

    /// <summary>The same over 80 values.</summary>
    SlowSwing,

    /// <summary>The step over what is typical at this level.</summary>
    ForLevel,

    /// <summary>The step over what is typical at this half hour of a weekday or a weekend.</summary>
    ForTimeOfDay,

    /// <summary>The step over what it was just before.</summary>
    ForRecentPast,

    /// <summary>Single values that leave both their neighbours.</summary>
    Spikes,

    /// <summary>The mean size of returns, over that of the few hundred before.</summary>
    Volatility,

    /// <summary>The size of one return, likewise.</summary>
    Jump,

    /// <summary>The kurtosis of the steps of a process, or of returns over their moving scale.</summary>
    Shape,

    /// <summary>The kurtosis of the values themselves, which shows knocks that ring for longer than a step.</summary>
    PlainShape,

    /// <summary>The blockwise statistic of the variance.</summary>
    BlockVariances,

    /// <summary>The blockwise statistic of the kurtosis.</summary>
    BlockKurtoses,
}
