using CsCheck;
using Monitor.Detectors.Streaming;
using Monitor.Detectors.Streaming.Storage;
using Monitor.StreamingStudy.Simulation;
using Monitor.Tests;

namespace Monitor.Detectors.Tests.Streaming;

public class SavedStateTests
{
    private static readonly DetectionSettings Seasonal = new() { Season = Extent.OfCount(50) };

    [Fact]
    public void Saving_and_restoring_at_any_index_changes_no_later_event() => Eventful.Check(100, (series, random) =>
    {
        var (whole, resumed) = (new SeriesDetector(series.Settings), new SeriesDetector(series.Settings));
        var expected = series.Run(whole, ..);

        // Most state is in flux around an event, so the cuts crowd there.
        var near = expected.Select(change => Math.Clamp((int)change.DetectedIndex + random.Next(-6, 4), 0, series.Values.Length));
        var cuts = Enumerable.Range(0, 20).Select(_ => random.Next(series.Values.Length)).Concat(near).Append(0).Append(series.Values.Length).Order().ToArray();
        List<ChangeEvent> events = [];
        foreach (var (from, to) in cuts.Zip(cuts.Skip(1)))
        {
            events.AddRange(series.Run(resumed, from..to));
            resumed = Feed.Restored(resumed.Saved(), series.Settings);
        }

        Assert.Equal(expected, events);
        Assert.Equal(whole.Status, resumed.Status);
        Assert.Equal(whole.OpenIncidents, resumed.OpenIncidents);
        Assert.Equal(whole.GetHistory().Values, resumed.GetHistory().Values);
        Assert.Equal(whole.GetHistory().Times, resumed.GetHistory().Times);
    });

    [Fact]
    public void State_can_be_restored_under_any_settings_with_its_key() => Eventful.Check(60, (series, random) =>
    {
        var (detector, cut) = (new SeriesDetector(series.Settings), random.Next(series.Values.Length));
        series.Run(detector, ..cut);
        var other = Eventful.Any.Generate(new PCG(2, (ulong)random.Next()), null, out _).Settings with { Transform = series.Settings.Transform, Season = series.Settings.Season };

        var restored = Feed.Restored(detector.Saved(), other);

        Assert.Equal(detector.GetHistory().Values, restored.GetHistory().Values);
        Assert.Equal(detector.OpenIncidents, restored.OpenIncidents);
        Assert.All(series.Run(restored, cut..), change => Assert.True(change.DetectedIndex >= detector.Status.Count - (change.Reason == ResolveReason.Excluded ? 1 : 0)));
    });

    /// <summary>The sample holds the first 6,000 of these values, as they were saved before there was a long memory.</summary>
    [Fact]
    public void A_restless_series_of_layout_1_learns_its_habit_from_its_history()
    {
        var random = new Random(1);
        double[] values = [.. Enumerable.Range(0, 12_200).Select(index =>
            Math.Round(index / 300 % 2 == 0 ? 50 + ((index < 12_000 ? 4 : 16) * (random.NextDouble() + random.NextDouble() - 1)) : 1 + (0.4 * (random.NextDouble() + random.NextDouble() - 1)), 2))];

        var detector = Feed.Restored(File.ReadAllBytes(Repository.PathOf("tests/Monitor.Detectors.Tests/Streaming/Samples/layout-1-on-and-off.bin")), new());

        Assert.Equal(values[4000..6000], detector.GetHistory().Values);
        Assert.InRange(detector.Take(values[6000..12_000]).Pages().Count, 0, 1);
        Assert.Contains(detector.Take(values[12_000..]).Pages(), page => page.Direction == ChangeDirection.Up);
    }

    [Fact]
    public void The_long_memory_adds_under_four_kilobytes()
    {
        int Size(DetectionSettings settings)
        {
            var detector = new SeriesDetector(settings);
            detector.Take(Feed.Stretches((30_000, 1)));
            return detector.Saved().Length;
        }

        Assert.InRange(Size(new()) - Size(Feed.WithoutMemory), 1000, 4000);
    }

    [Fact]
    public void A_new_budget_holds_at_once_on_the_old_history()
    {
        var values = Feed.Stretches((1500, 1), (300, 1.5));
        var detector = new SeriesDetector(new());
        detector.Take(values[..1500]);

        long AlarmUnder(long budget) => Feed.Restored(detector.Saved(), new() { FalseAlarmEvery = Extent.OfCount(budget) }).Take(values[1500..])[0].DetectedIndex;

        Assert.InRange(AlarmUnder(10_000), 1500, AlarmUnder(10_000_000_000) - 1);
    }

    [Fact]
    public void A_new_profile_is_taken_even_by_a_series_that_has_been_stuck_for_its_whole_history()
    {
        var detector = new SeriesDetector(new() { AcceptAfter = Extent.OfCount(10_000) });
        detector.Take(Feed.Stretches((200, 1), (2500, 0)));

        var events = Feed.Restored(detector.Saved(), new() { Profile = Profile.Returns, AcceptAfter = Extent.OfCount(10_000) }).Take(Feed.Stretches((300, 1)));

        Assert.Equal(["Resolved Flatline Returned"], events.Story());
    }

    [Fact]
    public void Every_damaged_byte_and_every_cut_is_refused()
    {
        var detector = new SeriesDetector(Seasonal);
        detector.Take(Feed.Stretches((400, 1), (60, 9), (40, 0)).Select(value => Math.Round(value, 2)), Feed.Every(TimeSpan.FromSeconds(1)));
        var saved = detector.Saved();
        Assert.Equal(2, detector.OpenIncidents.Count);

        for (var at = 0; at < saved.Length; at++)
        {
            byte[] damaged = [.. saved];
            damaged[at] ^= (byte)(1 + (at * 37 % 255));
            Assert.Throws<InvalidDataException>(() => Feed.Restored(damaged, Seasonal));
            Assert.Throws<InvalidDataException>(() => Feed.Restored(saved[..at], Seasonal));
        }
    }

    [Fact]
    public void State_from_a_newer_version_or_another_season_is_refused_with_the_reason()
    {
        var saved = new SeriesDetector(Seasonal).Saved();

        Assert.Contains("another transform or season", Assert.Throws<InvalidDataException>(() => Feed.Restored(saved, new())).Message);
        saved[0] = StateCodec.LatestLayout + 1;
        Assert.Contains("newer version", Assert.Throws<InvalidDataException>(() => Feed.Restored(saved, Seasonal)).Message);
    }

    [Fact]
    public void A_history_of_few_decimals_takes_far_less_space()
    {
        int Size(Func<double, double> written)
        {
            var detector = new SeriesDetector(new());
            detector.Take(Feed.Draw(Sources.Normal, 3000).Select(written));
            return detector.Saved().Length;
        }

        Assert.InRange(Size(value => Math.Round(20 + value, 3)), 1, Size(value => 20 + value) * 6 / 10);
    }
}
