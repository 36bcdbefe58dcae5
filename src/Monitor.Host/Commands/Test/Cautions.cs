using System.Globalization;
using Monitor.Detectors.Retrospective;
using Monitor.Host.Decoding;

namespace Monitor.Host.Commands.Test;

/// <summary>What could mislead a reader of the results, said once for the whole file.</summary>
internal static class Cautions
{
    private const int MostNamed = 3;

    /// <summary>A warning for each kind of dependence, with a run length that suits the shortest series concerned.</summary>
    public static IEnumerable<string> OnDependence(IEnumerable<TestedSeries> all) => all.Where(tested => tested.IsDoubtful).GroupBy(tested => tested.Result.Dependence).Select(group =>
    {
        string names = string.Join(", ", group.Take(MostNamed).Select(tested => Excerpt.Of(tested.Series.Name)))
            + (group.Count() > MostNamed ? $" and {group.Count() - MostNamed} more" : "");
        string remedy = $"Give --permutation-block {(int)Math.Sqrt(group.Min(tested => tested.Result.Count))} to allow for it";
        return group.Key == Dependence.Autocorrelation
            ? $"the values of {names} are autocorrelated, or their level moves. The test assumes independence and may find changes where there are none. {remedy}, or --transform diff if the level wanders."
            : $"large values of {names} come in clusters. The test assumes independence and may take clusters for changes. {remedy}.";
    });

    /// <summary>The count of changed series, beside what chance alone would give.</summary>
    public static string Tally(IReadOnlyList<TestedSeries> all, ChangeTest test)
    {
        int tested = all.Count(series => series.Result.NotTestedBecause is null);
        string tally = $"Changes were found in {all.Count(series => series.Result.Reject)} of {Verdict.Count(tested, "tested series")}.";
        return test is SignificanceTest { Alpha: var alpha } && tested * alpha >= 0.5
            ? string.Create(CultureInfo.InvariantCulture, $"{tally} At level {alpha}, chance alone gives about {Math.Round(tested * alpha, MidpointRounding.AwayFromZero)}.")
            : tally;
    }
}
