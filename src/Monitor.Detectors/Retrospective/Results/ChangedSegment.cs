namespace Monitor.Detectors.Retrospective;

/// <summary>A stretch whose variance differs from that of the rest of the series.</summary>
/// <param name="Start">The number of values before it.</param>
/// <param name="Length">The number of its values, less than half the series.</param>
/// <param name="StandardDeviationInside">The standard deviation of its values.</param>
/// <param name="StandardDeviationOutside">The standard deviation of all other values.</param>
public sealed record ChangedSegment(int Start, int Length, double StandardDeviationInside, double StandardDeviationOutside);
