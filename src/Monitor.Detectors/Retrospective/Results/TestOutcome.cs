namespace Monitor.Detectors.Retrospective;

/// <summary>A test statistic with its p-value.</summary>
/// <param name="Statistic">The statistic as published.</param>
/// <param name="PValue">The probability of a statistic at least as extreme under the null hypothesis.</param>
public readonly record struct TestOutcome(double Statistic, double PValue);
