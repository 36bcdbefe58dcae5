namespace Monitor.Detectors.Retrospective;

/// <summary>How a change is placed, at least 10 values from either end of the part that was tested.</summary>
public enum Locator
{
    /// <summary>The split with the greatest likelihood; for the variance, the Gaussian likelihood. Each of several changes is then tested and placed again between its neighbours.</summary>
    Likelihood,

    /// <summary>The largest log ratio within the two neighbouring blocks that differ most. For blockwise tests; much less precise.</summary>
    Blocks,

    /// <summary>Where the test's own statistic is largest. For CUSUM and Mood.</summary>
    Peak,
}
