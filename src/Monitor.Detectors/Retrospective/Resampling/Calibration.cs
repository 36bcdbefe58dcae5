namespace Monitor.Detectors.Retrospective;

/// <summary>Where a p-value comes from.</summary>
public enum Calibration
{
    /// <summary>Random reorderings of the series. Exact for independent values of any distribution.</summary>
    Permutation,

    /// <summary>The statistic's distribution in the limit of a long series.</summary>
    Asymptotic,
}
