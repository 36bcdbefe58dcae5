using Monitor.Detectors.Streaming;
using Monitor.Detectors.Streaming.Memory;
using Monitor.StreamingStudy.Simulation;

namespace Monitor.FieldStudy;

/// <summary>
/// Weighs pages against missed changes. Margins are an improvement if they cost less on the real files, and no more on simulated habits and troubles,
/// which hold the changes that are not planted in the files.
/// </summary>
internal sealed class Judge(FieldFile[] files, DetectionSettings settings)
{
    // A smaller gain, in pages for each hundred series, is chance.
    private const double SmallestGain = 3;

    private double? ofFiles;
    private double? ofSimulations;

    /// <summary>In pages for each hundred series. A late page counts twice, and each planted change has its price for each per cent that is missed.</summary>
    public static double Cost(IReadOnlyList<FileScore> scores, Planting[] plantings) =>
        (100.0 * scores.Sum(score => score.Pages + score.Late) / scores.Sum(score => score.Series))
        + plantings.Select((planting, i) => planting.Price * 100 * (1 - Found(scores, i))).Where(double.IsFinite).Sum();

    /// <summary>The share of a planted change that paged, as a mean over the files.</summary>
    public static double Found(IEnumerable<FileScore> scores, int planting) =>
        scores.Select(score => score.Found[planting]).Where(double.IsFinite).DefaultIfEmpty(double.NaN).Average();

    /// <summary>Compares margins with the best so far, which they become if they are an improvement.</summary>
    public bool Improves(Margins margins)
    {
        (ofFiles, ofSimulations) = (ofFiles ?? OnFiles(settings), ofSimulations ?? OnSimulations(settings));
        var tried = settings with { Margins = margins };
        if (OnFiles(tried) is var real && real > ofFiles - SmallestGain)
        {
            return false;
        }

        if (OnSimulations(tried) is var simulated && simulated + real > ofSimulations + ofFiles - SmallestGain)
        {
            return false;
        }

        (ofFiles, ofSimulations) = (real, simulated);
        return true;
    }

    /// <summary>Each habit's late pages for ten series, and each trouble's missed share in per cent.</summary>
    private static double OnSimulations(DetectionSettings tried) =>
        Habit.All.AsParallel().AsOrdered().Select(habit => 10 * habit.Pages(new Trial(10, 1), tried).Late).ToList().Sum()
        + TroubleCase.All.AsParallel().AsOrdered().Select(trouble => 100 * (1 - trouble.Score(new Trial(40, 1), tried).Found)).ToList().Sum();

    private double OnFiles(DetectionSettings tried) => Cost([.. files.AsParallel().AsOrdered().Select(file => file.Score(tried))], Planting.OnProcesses);
}
