using MathNet.Numerics.Statistics;
using Monitor.Detectors.Streaming;
using Monitor.StreamingStudy.Simulation;
using static Monitor.StreamingStudy.Simulation.Sources;

namespace Monitor.Detectors.Tests.Streaming;

/// <summary>Changes of kurtosis on restless series, and the right cause where the two moments can be confused.</summary>
public class TailTests
{
    private const int Start = 10_000;

    private static readonly DetectionSettings Returns = new() { Profile = Profile.Returns, FalseAlarmEvery = Extent.OfCount(1000) };

    // Both have variance 1.
    private static readonly Source Heavy = Normal.Times(Coin(0.1).Select((isWide, _) => isWide > 0 ? 2.9 : 0.42));
    private static readonly Source HeavyReturns = Coin(0.05).Select((isWide, _) => isWide > 0 ? 3.8 : 0.54);

    [Fact]
    public void Spikes_on_a_restless_series_are_one_page_for_kurtosis_and_no_rise_in_variance() =>
        Assert.InRange(Stories(Gusty(Normal).Plus(SpikesFrom(Start, 40)), Start + 1900).Count(story => story == "Firing Kurtosis Up"), 16, 20);

    [Fact]
    public void The_kurtoses_of_a_page_can_be_computed_from_the_steps()
    {
        var values = Feed.Draw(Gusty(Normal.Then(Start, Heavy)), Start + 1000);
        var page = Feed.Events(values, new() { Detectors = DetectorKinds.Memory }).Pages()[^1];
        var steps = Enumerable.Range((int)page.DetectedIndex - 319, 320).Select(index => values[index] - values[index - 1]);
        var kurtoses = steps.Chunk(80).Select(stretch => 3 + stretch.PopulationKurtosis()).ToList();
        Assert.StartsWith("the kurtosis of its steps in stretches of 80 values is ", page.Explanation);
        Assert.InRange(page.Before!.Value, 2.5, 4);
        Assert.InRange(page.After!.Value, 0.98 * kurtoses.Min(), 1.02 * kurtoses.GeometricMean());
    }

    [Fact]
    public void Heavier_tails_at_the_same_variance_are_no_fall()
    {
        var stories = Stories(Habit.DayAndNight.Of(Normal.Then(Start, Heavy)), Start + 1500);
        Assert.InRange(stories.Count(story => story == "Firing Kurtosis Up"), 18, 20);
        Assert.DoesNotContain(stories, story => story.Contains("Variance Down", StringComparison.Ordinal));
    }

    [Fact]
    public void One_spike_pages_nobody() =>
        Assert.InRange(Stories(Gusty(Normal).Plus(Curve(index => index == Start + 5 ? 1e4 : 0)), Start + 600).Count(story => story != ""), 0, 1);

    [Fact]
    public void Spikes_that_are_a_habit_do_not_hide_a_rise_in_variance() =>
        Assert.InRange(Stories(Gusty(Normal.ScaledFrom(Start, _ => 8)).Plus(SpikesFrom(3000, 500)), Start + 200).Count(story => story.Contains("Variance Up", StringComparison.Ordinal)), 18, 20);

    [Fact]
    public void Spikes_that_are_a_habit_page_no_more() =>
        Assert.InRange(Stories(Gusty(Normal).Plus(SpikesFrom(3000, 500)), 3 * Start).Count(story => story.Contains("Kurtosis", StringComparison.Ordinal)), 0, 2);

    [Fact]
    public void Steps_of_the_level_that_come_in_a_row_are_no_tails()
    {
        var source = Gusty(Normal).Plus(Curve(index => index < Start ? 0 : index / 70 * 60));
        Assert.InRange(Stories(source, Start + 1000).Count(story => story.Contains("Kurtosis", StringComparison.Ordinal)), 0, 2);
    }

    [Fact]
    public void Steps_of_a_coarse_scale_that_grow_a_little_less_even_are_no_tails()
    {
        var source = Gusty(Normal).Select((value, index) => (index % 2 * (index >= Start && index % 10 == 1 ? 2 : 1)) + (0.01 * value));
        Assert.DoesNotContain(Stories(source, Start + 1000), story => story.Contains("Kurtosis", StringComparison.Ordinal));
    }

    [Fact]
    public void Where_both_moments_change_the_one_page_says_so()
    {
        var told = new Trial(10, 1).Run(Normal.Clustered(0.25, 0.3).Times(Curve(_ => 1).Then(Start, Coin(0.1).Select((isWide, _) => isWide > 0 ? 25 : 3))), Start + 1500, new()).Select(events => events.FindAll(e => e.DetectedIndex >= Start)).ToList();
        Assert.InRange(told.Count(events => events.Pages() is [{ Kind: ChangeKind.Variance }] && events.Exists(SaysHeavier)), 4, 10);

        static bool SaysHeavier(ChangeEvent change) => change.Explanation!.EndsWith("and its tails have grown heavier too", StringComparison.Ordinal);
    }

    [Fact]
    public void The_history_draws_the_tails_beside_their_usual_range()
    {
        var detector = new SeriesDetector(new());
        detector.Take(Feed.Draw(Gusty(Normal.Then(Start, Heavy)), Start + 400));
        var tails = detector.GetHistory().Tails!;
        Assert.All(tails.Values.Skip(400).SkipLast(400), kurtosis => Assert.InRange(kurtosis, 0.9 * tails.UsualLow, 1.1 * tails.UsualHigh));
        Assert.InRange(tails.Values[^1], 1.3 * tails.UsualHigh, 30);
        Assert.InRange(detector.Status.Kurtosis!.Value, 1.3 * tails.UsualHigh, 30);
    }

    [Fact]
    public void Heavier_tails_of_returns_page_as_kurtosis_and_seldom_as_a_fall()
    {
        var stories = Stories(Garch.Times(Curve(_ => 1).Then(Start, HeavyReturns)), Start + 500, Returns);
        Assert.InRange(stories.Count(story => story.Contains("Kurtosis Up", StringComparison.Ordinal)), 18, 20);
        Assert.InRange(stories.Count(story => story.Contains("Variance Down", StringComparison.Ordinal)), 0, 1);
    }

    [Fact]
    public void Repeated_jumps_are_one_page_for_the_first_and_one_incident_of_kurtosis()
    {
        var values = Feed.Draw(Normal.Clustered(0.05, 0.8).Select((value, index) => index >= 3000 && index % 70 == 0 ? 13 : value), 4500);
        var pages = Feed.Events(values, Returns).Pages().FindAll(page => page.DetectedIndex >= 3000);
        Assert.Equal(["Firing Variance Up", "Firing Kurtosis Up"], pages.Story());
        Assert.StartsWith("jumps keep coming", pages[1].Explanation);
    }

    [Fact]
    public void A_much_larger_jump_pages_during_an_incident_of_kurtosis()
    {
        var values = Feed.Draw(Normal.Clustered(0.05, 0.8).Select((value, index) => index == 3400 ? -80 : index >= 3000 && index % 70 == 0 ? 13 : value), 3401);
        Assert.Equal((3400, DetectorKinds.Jump), Feed.Events(values, Returns).Pages()[^1] is var page ? (page.DetectedIndex, page.Detector) : default);
    }

    private static Source Gusty(Source noise) => Habit.Gusty.Of(noise);

    /// <summary>One value in fifty leaps by the size.</summary>
    private static Source SpikesFrom(int start, double size) => Coin(0.02).Select((isSpike, index) => index < start ? 0 : size * isSpike);

    /// <summary>The pages of each of twenty series from the start on.</summary>
    private static string[] Stories(Source source, int length, DetectionSettings? settings = null) =>
        [.. new Trial(20, 1).Run(source, length, settings ?? new()).Select(events => string.Join(", ", events.Pages().Where(page => page.DetectedIndex >= Start).Story()))];
}
