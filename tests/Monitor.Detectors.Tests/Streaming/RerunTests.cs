using Monitor.Detectors.Retrospective;
using Monitor.Detectors.Streaming;
using Monitor.StreamingStudy.Simulation;
using static Monitor.StreamingStudy.Simulation.Sources;

namespace Monitor.Detectors.Tests.Streaming;

/// <summary>The blockwise test on restless series, where it is judged against its own earlier reruns.</summary>
public class RerunTests
{
    private const int Start = 30_000;

    // Its sizes cluster from value to value, while its blocks are much alike.
    private static readonly Source Nervous = Normal.Clustered(0.25, 0.3);

    [Theory]
    [InlineData(Profile.Process)]
    [InlineData(Profile.Returns)]
    public void The_p_values_of_a_restless_series_are_about_uniform(Profile profile)
    {
        var detector = new SeriesDetector(new() { Profile = profile });
        var statuses = Feed.Draw(Habit.Gusty.Of(Normal), 200_000).Chunk(500).Select(values => detector.Take(values) is not null ? detector.Status : default).ToList()[20..];
        Assert.All(statuses, status => Assert.True(status.IsRestless));
        Assert.All([statuses.ConvertAll(status => status.VariancePValue!.Value), statuses.ConvertAll(status => status.KurtosisPValue!.Value)], pValues =>
        {
            Assert.InRange(pValues.Count(p => p < 0.1), 0.05 * pValues.Count, 0.17 * pValues.Count);
            Assert.InRange(pValues.Average(), 0.42, 0.58);
        });
    }

    [Fact]
    public void A_series_has_both_p_values_as_soon_as_it_is_watched()
    {
        var detector = new SeriesDetector(new());
        detector.Take(Feed.Draw(Normal, 60));
        Assert.Equal((1, 1), (detector.Status.VariancePValue, detector.Status.KurtosisPValue));
    }

    [Theory]
    [InlineData(BlockStatistic.Fourier)]
    [InlineData(BlockStatistic.Gini)]
    [InlineData(BlockStatistic.Log)]
    [InlineData(BlockStatistic.Cf)]
    [InlineData(BlockStatistic.Max)]
    public void Each_statistic_tells_the_moment_that_has_changed(BlockStatistic statistic)
    {
        SeriesStatus After(Source changed)
        {
            var detector = new SeriesDetector(new() { Blockwise = new() { History = 1200, Blocks = 4, Every = 50, Statistic = statistic } });
            detector.Take(Feed.Draw(Nervous.Then(Start, changed), Start + 320));
            return detector.Status;
        }

        var (louder, heavier) = (After(Nervous.Times(3)), After(Nervous.Times(Coin(0.1).Select((isWide, _) => isWide > 0 ? 5 : 0.5))));
        Assert.InRange(louder.VariancePValue!.Value, 0, 0.01);
        Assert.InRange(louder.KurtosisPValue!.Value, 0.02, 1);
        Assert.InRange(heavier.KurtosisPValue!.Value, 0, 0.01);
    }

    [Fact]
    public void It_pages_on_a_restless_series_only_while_it_is_switched_on()
    {
        int Pages(DetectorKinds detectors) => new Trial(20, 1).Run(Habit.Gusty.Of(Normal).Plus(Coin(0.03).Select((isSpike, index) => index < Start ? 0 : 40 * isSpike)), Start + 600, new() { Detectors = detectors })
            .Sum(events => events.Pages().Count(page => page is { DetectedIndex: >= Start, Detector: DetectorKinds.Blockwise, Kind: ChangeKind.Kurtosis, Direction: ChangeDirection.Up }));

        Assert.InRange(Pages(new DetectionSettings().Detectors), 3, 20);
        Assert.Equal(0, Pages(DetectorKinds.Sequential | DetectorKinds.Memory));
    }

    [Fact]
    public void Other_blocks_start_from_the_retained_values_and_leave_the_rest_of_the_state_alone()
    {
        var detector = new SeriesDetector(new());
        detector.Take(Feed.Draw(Nervous, 5000));
        var restored = Feed.Restored(detector.Saved(), new() { Blockwise = new() { History = 500, Every = 20 } });
        Assert.InRange(restored.Status.VariancePValue!.Value, 0.001, 0.999);
        Assert.NotEqual(detector.Status.VariancePValue, restored.Status.VariancePValue);
        Assert.Equal(detector.GetHistory().Spread!.UsualHigh, restored.GetHistory().Spread!.UsualHigh);
    }
}
