using Monitor.Detectors.Streaming;
using Monitor.StreamingStudy.Simulation;

namespace Monitor.Detectors.Tests.Streaming;

/// <summary>Small runs of the study's scenarios, with bounds that leave room for their sampling error.</summary>
public class SimulationTests
{
    public static TheoryData<string> QuietSeries => [.. QuietCase.All.Select(quiet => quiet.Name)];

    [Theory]
    [MemberData(nameof(QuietSeries))]
    public void A_quiet_series_stays_near_its_budget(string name)
    {
        // The budget allows 60 pages, and most series spend half of them or more, so a doubling fails.
        var quiet = QuietCase.All.Single(quiet => quiet.Name == name);

        Assert.InRange(quiet.FalseAlarms(2000, new Trial(12, 1), 10_000), 0, quiet.Settings.Profile == Profile.Returns ? 1.6 : 1.15);
    }

    [Theory]
    [InlineData(1000)]
    [InlineData(10_000)]
    public void The_budget_is_spent_but_not_overspent(long budget) =>
        Assert.InRange(QuietCase.All[0].FalseAlarms(budget, new Trial((int)(budget / 100), 1), 20_000), 0.3, 1);

    [Theory]
    [InlineData("normal, sd ×1.25", 230, 30)]
    [InlineData("normal, sd ×2", 22, 4)]
    [InlineData("normal, sd ×4", 7.5, 2)]
    [InlineData("normal, sd ×0.5", 42, 4)]
    [InlineData("t3, sd ×2", 56, 8)]
    [InlineData("exponential, sd ×2", 24, 5)]
    [InlineData("spikes, sd ×2", 28, 4)]
    [InlineData("mostly zero, sd ×2", 120, 15)]
    [InlineData("held for 4, sd ×2", 90, 16)]
    [InlineData("AR 0.9, sd ×2", 24, 4)]
    [InlineData("slow wave, sd ×2", 24, 4)]
    [InlineData("with a step of 5, sd ×2", 26, 4)]
    [InlineData("cycle in scale, sd ×2", 46, 8)]
    [InlineData("returns: GARCH, sd ×4", 100, 3)]
    [InlineData("returns: t4, sd ×2", 220, 8)]
    [InlineData("sd ×2 after only 150 values", 42, 4)]
    [InlineData("normal to t4", 270, 35)]
    [InlineData("t4 to normal", 300, 45)]
    public void A_change_pages_once_and_soon_with_its_cause_and_start(string name, double delay, double located) =>
        AssertReported(ChangeCase.Named(name), delay, located);

    [Theory]
    [InlineData(DetectorKinds.Ratio, "normal, sd ×2", 26)]
    [InlineData(DetectorKinds.Sequential, "normal, sd ×2", 22)]
    [InlineData(DetectorKinds.Blockwise, "normal, sd ×2", 130)]
    [InlineData(DetectorKinds.Blockwise, "normal to Laplace", 500)]
    public void Each_detector_works_alone(DetectorKinds detector, string name, double delay) => AssertReported(ChangeCase.Named(name).SeenBy(detector), delay, 30);

    [Fact]
    public void The_interval_covers_the_true_ratio_although_the_alarm_chose_the_moment() =>
        Assert.InRange(ChangeCase.Named("normal, sd ×1.5").Score(new Trial(150, 1)).Covered!.Value, 0.9, 0.995);

    [Fact]
    public void The_end_of_an_episode_is_reported_promptly() =>
        Assert.InRange(ChangeCase.Named("sd ×2 for 150 values").Score(new Trial(40, 1)).Returned!.Value, 0.9, 1);

    [Fact]
    public void A_variance_that_switches_back_and_forth_does_not_page_at_every_turn() =>
        Assert.InRange(ChangeCase.Named("sd ×1.5 and ×1 by turns of 128").Score(new Trial(20, 1)).Pages, 1, 2.6);

    private static void AssertReported(ChangeCase change, double delay, double located)
    {
        var score = change.Score(new Trial(40, 1));

        Assert.InRange(score.Delay, 1, delay);
        Assert.InRange(score.Located, 0, located);
        Assert.InRange(score.Pages, 1, 1.2);
        Assert.InRange(score.RightCause, 0.87, 1);
        Assert.InRange(score.Missed, 0, 0.06);
    }
}
