using Monitor.Detectors.Streaming;
using Monitor.StreamingStudy.Simulation;

namespace Monitor.StreamingStudy;

/// <summary>The measurements behind the manual.</summary>
internal sealed class Study(double size, int seed)
{
    private const int QuietLength = 25_000;

    private static readonly DetectorKinds[] Alone = [DetectorKinds.Sequential, DetectorKinds.Ratio, DetectorKinds.Blockwise];

    /// <summary>Two series to a row, to keep the table short.</summary>
    public Table FalseAlarms() => new(
        ["Series", "False pages", "Series", "False pages"],
        QuietCase.All.Select(quiet => new[] { quiet.Name, $"{quiet.FalseAlarms(10_000, Trial(60), QuietLength):F2}" }).Chunk(2).Select(pair => pair.SelectMany(cells => cells).ToArray()));

    /// <summary>Each run is long enough for at least a hundred false pages, and each series for a mature baseline.</summary>
    public Table Budgets()
    {
        long[] budgets = [1000, 10_000, 100_000, 1_000_000];
        string[] names = ["normal", "AR 0.9", "returns: GARCH", "ratio alone, t3", "blockwise alone, t3"];
        string Cell(QuietCase quiet, long budget) => $"{quiet.FalseAlarms(budget, Trial(Math.Max(4, (int)(budget / 1000))), 100_000):F2}";
        return new(
            ["Series", .. budgets.Select(budget => $"{budget:N0}")],
            QuietCase.All.Where(quiet => names.Contains(quiet.Name)).Select(quiet => (string[])[quiet.Name, .. budgets.Select(budget => Cell(quiet, budget))]));
    }

    public Table Changes() => new(
        ["Change", "Delay", "× limit", "Start ±", "Pages", "Cause", "Missed", "Covered"],
        ChangeCase.All.Where(change => !change.Switches).Select(change =>
        {
            var score = change.Score(Trial(400));
            return new[]
            {
                change.Name, $"{score.Delay:F1}", $"{score.Delay / change.Limit:F2}", $"{score.Located:F0}", $"{score.Pages:F2}",
                Percent(score.RightCause), Percent(score.Missed), Percent(score.Covered),
            };
        }));

    public Table Detectors()
    {
        string[] names = ["normal, sd ×1.25", "normal, sd ×2", "normal, sd ×0.5", "normal to t4"];
        string Cell(ChangeCase change) => change.Score(Trial(200)) is { Missed: < 0.95 } score
            ? $"{score.Delay:F0}" + (score.Missed < 0.02 ? "" : $" ({Percent(score.Missed)})")
            : "never";
        return new(
            ["Change", "All", .. Alone.Select(detector => $"{detector} alone")],
            ChangeCase.All.Where(change => change.Switches || names.Contains(change.Name))
                .Select(change => (string[])[change.Name, Cell(change), .. Alone.Select(detector => Cell(change.SeenBy(detector)))]));
    }

    public Table Habits() => new(
        ["Habit", "Pages in weeks 1 to 3", "In weeks 4 to 6"],
        Habit.All.Select(habit => habit.Pages(Trial(40)) is var (early, late) ? new[] { habit.Name, $"{early:F1}", $"{late:F2}" } : []));

    public Table Troubles() => new(
        ["Trouble", "Within", "Found", "Median delay"],
        TroubleCase.All.Select(trouble => trouble.Score(Trial(100)) is var (found, delay) ? new[] { trouble.Name, $"{trouble.Within:N0}", Percent(found), $"{delay:N0}" } : []));

    private static string Percent(double? share) => share is null ? "" : $"{100 * share:F0}%";

    private Trial Trial(int series) => new(Math.Max(1, (int)(size * series)), seed);
}
