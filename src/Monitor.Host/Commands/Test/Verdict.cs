using System.Globalization;
using Monitor.Detectors.Retrospective;
using Monitor.Sinks.Events;

namespace Monitor.Host.Commands.Test;

/// <summary>A result in plain words, for the terminal and the report.</summary>
internal static class Verdict
{
    /// <summary>What was found, on what evidence, and anything that bears on it: a sentence each.</summary>
    public static IEnumerable<string> Of(TestedSeries tested) => tested.Result.NotTestedBecause is { } reason
        ? [$"Not tested: {reason}."]
        : [Finding(tested), Evidence(tested), .. Adjustments(tested), .. tested.Result.Notes];

    public static string Count(long count, string noun) =>
        string.Create(CultureInfo.InvariantCulture, $"{count:N0} {noun}{(count == 1 || noun.EndsWith('s') ? "" : "s")}");

    public static string PValue(double p) => p < 1e-10 ? "p < 1e-10" : "p = " + p.ToString(p < 1e-4 ? "0.#e0" : "G3", CultureInfo.InvariantCulture);

    private static string Finding(TestedSeries tested)
    {
        var (moment, result) = (tested.Choice.Moment, tested.Result);
        string quantity = moment switch { Moment.Fourth => "fourth moment", Moment.Mad => "spread (MAD)", _ => Spelling.Of(moment) };
        return result switch
        {
            { Reject: false } => $"No change in the {quantity} was found.",
            { ChangedSegment: { } stretch } =>
                $"The variance was {(stretch.StandardDeviationInside > stretch.StandardDeviationOutside ? "higher" : "lower")} for {Count(stretch.Length, "value")} from {Place(tested, stretch.Start)}: "
                + $"the standard deviation was {Spelling.Figure(stretch.StandardDeviationInside)} there and {Spelling.Figure(stretch.StandardDeviationOutside)} elsewhere.",
            { Segments: [var before, var after] } when moment == Moment.Variance =>
                $"The variance changed at {Place(tested, after.Start)}: the standard deviation went from {Spelling.Figure(before.StandardDeviation)} to {Spelling.Figure(after.StandardDeviation)}.",
            { ChangePoints: [var only] } => $"The {quantity} changed at {Place(tested, only)}.",
            { ChangePoints: [var first, var second] } => $"The {quantity} changed at {Place(tested, first)} and at {Place(tested, second)}.",
            _ => $"The {quantity} changed {Count(result.ChangePoints.Count, "time")}, last at {Place(tested, result.ChangePoints[^1])}.",
        };
    }

    private static string Evidence(TestedSeries tested)
    {
        var result = tested.Result;
        string statistic = result.Statistic?.ToString("G5", CultureInfo.InvariantCulture) ?? "too large to show";
        string residuals = result.Arma is { } model && model.Autoregressive.Count + model.MovingAverage.Count > 0
            ? $" in the residuals of an ARMA({model.Autoregressive.Count},{model.MovingAverage.Count}) model"
            : "";
        return $"Method {Spelling.Of(tested.Choice.Method)}: " + tested.Choice.Test switch
        {
            SignificanceTest test => string.Create(
                CultureInfo.InvariantCulture, $"statistic {statistic}, {PValue(result.PValue!.Value)} ({Source(test, result)}), {(result.Reject ? "significant" : "not significant")} at {test.Alpha}."),
            MovingVarianceRatio ratio => string.Create(
                CultureInfo.InvariantCulture, $"the largest variance ratio{residuals} is {statistic}, against a threshold of {ratio.Threshold}. It has no p-value."),
            _ => $"BIC is lowest with {Count(result.ChangePoints.Count, "break")}{residuals}. It has no p-value.",
        };
    }

    private static string Source(SignificanceTest test, ChangeResult result)
    {
        bool isFloor = result.PValue == 1.0 / (test.Permutations + 1);
        string draws = Count(test.Permutations, test.Calibration == Calibration.Asymptotic ? "draw" : "permutation");
        return isFloor ? $"the least that {draws} can give" : test.Calibration == Calibration.Asymptotic ? "asymptotic" : draws;
    }

    private static IEnumerable<string> Adjustments(TestedSeries tested) => tested.Result.Adjustments.Select(adjustment =>
        $"Adjusted {Count(adjustment.Length, "value")} from {Place(tested, adjustment.Start)} for a variance ratio of {Spelling.Figure(adjustment.Ratio)}.");

    private static string Place(TestedSeries tested, int index) => tested.Series.ShownTimeAt(index) is { } time ? $"{Spelling.Moment(time)} (index {index})" : $"index {index}";
}
