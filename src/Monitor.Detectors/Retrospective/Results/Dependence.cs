namespace Monitor.Detectors.Retrospective;

/// <summary>How the values within the segments of a result clearly fail to be independent.</summary>
public enum Dependence
{
    /// <summary>No clear dependence was seen.</summary>
    None,

    /// <summary>The values are autocorrelated.</summary>
    Autocorrelation,

    /// <summary>Their sizes are: large values come in clusters.</summary>
    Clustering,
}
