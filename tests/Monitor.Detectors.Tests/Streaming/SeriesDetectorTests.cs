using Monitor.Detectors.Streaming;
using Monitor.StreamingStudy.Simulation;
using Monitor.Tests;

namespace Monitor.Detectors.Tests.Streaming;

public class SeriesDetectorTests
{
    private static readonly double[] Doubling = Feed.Stretches((1500, 1), (500, 2));

    [Theory]
    [InlineData(1e-200, 0)]
    [InlineData(1e200, 0)]
    [InlineData(0.01, 1e8)]
    public void Neither_the_unit_nor_the_offset_matters(double unit, double offset)
    {
        var (plain, other) = (Assert.Single(Feed.Events(Doubling)), Assert.Single(Feed.Events(Doubling.Select(value => offset + (unit * value)))));

        Assert.Equal((plain.ChangeIndex, plain.DetectedIndex), (other.ChangeIndex, other.DetectedIndex));
        Assert.Equal(plain.Ratio!.Value, other.Ratio!.Value, 3);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.9)]
    public void One_huge_value_neither_pages_nor_hides_a_change(double correlation)
    {
        var values = Feed.Draw(Sources.Normal.ScaledFrom(1500, _ => 2).Autoregressive(correlation), 1600);
        values[1400] = 1e300;

        var page = Assert.Single(Feed.Events(values));

        Assert.InRange(page.DetectedIndex, 1500, 1550);
        Assert.InRange(page.Before!.Value, 0.8, 1.2);
    }

    [Fact]
    public void A_rejected_value_changes_nothing()
    {
        var detector = new SeriesDetector(new() { Transform = Transform.LogReturn });
        detector.Take([100, 101, 99]);
        var before = detector.Saved();

        Assert.Equal(UpdateResult.NotFinite, detector.Update(double.NaN, Feed.Monday, []));
        Assert.Equal(UpdateResult.NotPositive, detector.Update(0, Feed.Monday, []));
        Assert.Equal(before, detector.Saved());
        Assert.Equal([Math.Log(1.01), Math.Log(99.0 / 101)], detector.GetHistory().Values);
    }

    [Fact]
    public void Warming_up_begins_with_the_first_variation_and_takes_fifty_values()
    {
        var detector = new SeriesDetector(new());

        Assert.Empty(detector.Take([.. Enumerable.Repeat(1.1, 3000), .. Doubling[..48]]));
        Assert.Equal(SeriesState.WarmingUp, detector.Status.State);
        detector.Take(Doubling[48..49]);
        Assert.Equal(SeriesState.Calm, detector.Status.State);
    }

    [Fact]
    public void The_status_shows_an_open_change_against_the_old_baseline()
    {
        var detector = new SeriesDetector(new());

        var events = detector.Take(Doubling, Feed.Every(TimeSpan.FromSeconds(1)));

        Assert.Equal(events.Single().OpenedIndex, detector.OpenIncidents.Single().OpenedIndex);
        Assert.InRange(detector.OpenIncidents.Single().Ratio!.Value, 3.4, 4.6);
        Assert.Equal((SeriesState.Changed, 2000, events[0].ChangeTime), (detector.Status.State, detector.Status.Count, detector.Status.LastChangeTime));
        Assert.InRange(detector.Status.VarianceRatio!.Value, 2.8, 5.5);
        Assert.InRange(detector.Status.Kurtosis!.Value, 2.4, 3.8);
    }

    [Theory]
    [InlineData(1, 1.0 / 30)]
    [InlineData(5000, 1.0 / 30 / 5000)]
    public void A_budget_in_time_is_shared_across_series_whatever_their_pace(int across, double perDay)
    {
        var detector = new SeriesDetector(new() { FalseAlarmEvery = Extent.OfDuration(TimeSpan.FromDays(30)), AcrossSeries = across });

        detector.Take(Doubling, Feed.Every(TimeSpan.FromSeconds(7)));

        Assert.Equal(perDay, detector.Status.FalseAlarmsPerDay!.Value, 1e-9);
    }

    [Fact]
    public void The_history_holds_the_latest_values_with_their_uneven_times()
    {
        DateTime?[] times = [.. Enumerable.Range(0, 2500).Select(index => Feed.Monday.AddMilliseconds((index * 1000.0) + (index * 7 % 13)))];
        var (detector, values) = (new SeriesDetector(new()), Feed.Draw(Sources.Normal, times.Length));

        detector.Take(values, times);

        Assert.Equal(500, detector.GetHistory().FirstIndex);
        Assert.Equal(values[500..], detector.GetHistory().Values);
        Assert.Equal(times[500..], detector.GetHistory().Times!.Cast<DateTime?>());
    }

    [Theory]
    [InlineData(Profile.Process)]
    [InlineData(Profile.Returns)]
    public void A_quiet_series_with_a_full_history_allocates_nothing(Profile profile)
    {
        var (detector, values) = (new SeriesDetector(new() { Profile = profile, FalseAlarmEvery = Extent.OfCount(1_000_000_000) }), Feed.Draw(Sources.Normal, 20_000));
        List<ChangeEvent> events = [];
        detector.Take(values[..5000]);

        Assert.Equal(0, Allocation.OfEachRun(() =>
        {
            foreach (var value in values.AsSpan(5000))
            {
                detector.Update(value, null, events);
            }
        }));
    }

    [Fact]
    public void A_setting_out_of_range_is_named()
    {
        static string Complaint(DetectionSettings settings) => Assert.Throws<ArgumentException>(settings.Validate).Message;

        Assert.StartsWith("false_alarm_every", Complaint(new() { FalseAlarmEvery = Extent.OfCount(99) }));
        Assert.StartsWith("detectors", Complaint(new() { Detectors = DetectorKinds.None }));
        Assert.StartsWith("season", Complaint(new() { Season = Extent.OfCount(1) }));
        Assert.Contains("at least 16 values", Complaint(new() { Blockwise = new() { History = 100, Blocks = 10 } }));
    }
}
