namespace Monitor.Detectors.Retrospective;

/// <summary>What is taken out of a series before its spread is measured.</summary>
public enum Centering
{
    /// <summary>The mean of the whole series, once.</summary>
    Mean,

    /// <summary>Nothing: the mean is known to be zero.</summary>
    None,
}
