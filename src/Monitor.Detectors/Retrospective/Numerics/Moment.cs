namespace Monitor.Detectors.Retrospective;

/// <summary>The quantity whose constancy is tested.</summary>
public enum Moment
{
    /// <summary>The mean square.</summary>
    Variance,

    /// <summary>The fourth moment over the squared variance, taken in runs of up to 50 values so that a change of variance does not affect it.</summary>
    Kurtosis,

    /// <summary>The raw fourth moment, which the papers call kurtosis. It also reacts to a change of variance.</summary>
    Fourth,

    /// <summary>The variance as estimated by the median absolute deviation, which resists outliers.</summary>
    Mad,
}
