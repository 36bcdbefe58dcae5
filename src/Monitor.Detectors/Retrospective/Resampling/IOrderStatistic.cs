namespace Monitor.Detectors.Retrospective;

/// <summary>A function of the order of some scores that grows with the evidence of a change. An instance serves one thread.</summary>
internal interface IOrderStatistic
{
    double Of(ReadOnlySpan<double> scores);

    /// <summary>Whether the statistic is at least <paramref name="level"/>, which some can tell sooner than their value.</summary>
    bool Reaches(ReadOnlySpan<double> scores, double level) => Of(scores) >= level;
}
