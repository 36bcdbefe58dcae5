using Monitor.Detectors.Streaming;
using Monitor.Detectors.Streaming.Regimes;

namespace Monitor.Detectors.Tests.Streaming;

public class AnySeriesTests
{
    [Fact]
    public void Events_are_well_formed_and_every_incident_opens_once_and_closes_once() => Eventful.Check(200, (series, _) =>
    {
        var detector = new SeriesDetector(series.Settings);
        var events = series.Run(detector, ..);
        var (status, open) = (detector.Status, detector.OpenIncidents);
        detector.Expire(events);

        Assert.Equal(open.Count, events.Count(change => change.Reason == ResolveReason.Expired));
        Assert.Empty(detector.OpenIncidents);
        Assert.Distinct(events.Select(change => (change.Kind, change.Direction, change.OpenedIndex, change.Status, change.DetectedIndex)));
        Assert.All([status.VarianceRatio, status.Kurtosis, status.VariancePValue, status.KurtosisPValue, status.FalseAlarmsPerDay], AssertFinite);
        Assert.All(events, AssertWellFormed);
        foreach (var life in events.Where(change => change.Status != EventStatus.Notice).GroupBy(change => (change.Kind, change.Direction, change.OpenedIndex)))
        {
            Assert.Matches("^Firing(Updated)*Resolved$", string.Concat(life.Select(change => change.Status)));
        }
    });

    [Fact]
    public void A_cut_in_a_crowded_timeline_keeps_the_values_before_it()
    {
        var segmentation = new Segmentation();
        segmentation.Restart(0);
        for (var stretch = 1; stretch < Segmentation.MostStretches; stretch++)
        {
            segmentation.Continue(100 * stretch);
        }

        segmentation.MakeRoom();
        var oldest = segmentation.Stretches[0];
        segmentation.BeginRegime(oldest.Start + 50);

        Assert.Equal(oldest, segmentation.Stretches[0]);
    }

    private static void AssertFinite(double? figure) => Assert.True(figure is null || double.IsFinite(figure.Value));

    private static void AssertWellFormed(ChangeEvent change)
    {
        Assert.All([change.Before, change.After, change.Ratio, change.RatioLow, change.RatioHigh], AssertFinite);
        Assert.InRange(change.OpenedIndex, change.ChangeIndex, change.DetectedIndex);
        Assert.Equal(change.Status == EventStatus.Resolved, change.Reason is not null);
        Assert.Equal(change.Reason == ResolveReason.Returned, change.Length > 0);
        Assert.False(change.RatioLow > change.Ratio || change.RatioHigh < change.Ratio);
        Assert.False(change.Status == EventStatus.Firing && (change.Direction == ChangeDirection.Up ? change.Ratio < 1 : change.Ratio > 1));
    }
}
