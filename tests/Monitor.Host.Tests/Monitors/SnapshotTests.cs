using CsCheck;
using Monitor.Detectors.Streaming;
using Monitor.Host.Configuration;
using Monitor.Host.Monitors;
using Monitor.Host.Monitors.Snapshots;
using Monitor.Sinks.Fleet;
using Monitor.Tests;
using static Monitor.Host.Tests.Monitors.TableRun;

namespace Monitor.Host.Tests.Monitors;

public sealed class SnapshotTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    private string Path => folder.PathOf("m.snapshot");

    [Theory]
    [InlineData("silent_after: auto", 2000)]
    [InlineData("transform: diff", 2500)]
    [InlineData("interval: 2m, aggregate: mean", 2300)]
    [InlineData("page_for: { after: 2700 }", 0)]
    public void A_table_that_starts_from_it_raises_the_events_of_one_that_watched_all_along_even_across_restarts(string settings, int feedStart)
    {
        const int Cut = 2501;
        static void Feed(TableRun run, int from, int to, bool restarts = false)
        {
            var random = new Random(3);
            for (int minute = 0; minute < to; minute++)
            {
                double[] values = [random.NextDouble() * (minute is > 2400 and < 2800 ? 20 : 1), random.NextDouble() * (minute > 3000 ? 20 : 1)];
                for (int i = 0; i < values.Length && minute >= from; i++)
                {
                    run.Table.Observe([(byte)('a' + i)], values[i], Start.AddMinutes(minute), run.Events);
                }

                _ = restarts && (minute % 400 == 0 || Math.Abs(minute - Cut) < 4) ? run.Reopen() : run;
            }
        }

        var watching = new TableRun(settings);
        Feed(watching, 0, Cut);
        var warm = From(watching, settings);
        watching.Events.Clear();

        Feed(watching, Cut, 3500);
        Feed(warm, feedStart, 3500, restarts: true);

        Assert.Contains("b variance", warm.Story);
        Assert.Equal(watching.Events, warm.Events);
    }

    [Fact]
    public void A_gap_before_the_feed_is_no_change_and_does_not_blunt_the_watch_for_silence()
    {
        const string Settings = "transform: diff, silent_after: auto";
        var random = new Random(1);
        void Walk(TableRun run, string names, int from, int to, double level)
        {
            for (int minute = from; minute < to; minute++)
            {
                foreach (char name in names)
                {
                    run.Table.Observe([(byte)name], level + random.NextDouble(), Start.AddMinutes(minute), run.Events);
                }
            }
        }

        var past = new TableRun(Settings);
        Walk(past, "ab", 0, 2000, level: 0);
        var warm = From(past, Settings);

        Walk(warm, "a", 200 * Day, (200 * Day) + 100, level: 500);
        Walk(warm, "ab", (200 * Day) + 100, (200 * Day) + 500, level: 500);
        Assert.Empty(warm.Events);
        Assert.All(warm.Table.Series, series => Assert.InRange(series.Detector.GetHistory().Values.Max(), 0, 1));

        Walk(warm, "a", (200 * Day) + 500, (200 * Day) + 520, level: 500);
        Assert.Equal(["b silent"], warm.Story);
    }

    [Fact]
    public void A_series_that_was_reset_or_forgotten_does_not_go_back_to_it()
    {
        var warm = From(new TableRun("").Feed("abc", 0, 1000), "forget_after: 1h").Feed("abc", 1000, 1010).Take(ActionKind.Reset, "a").Feed("ac", 1010, 1200);
        Assert.Null(warm.Table.Find("b"));

        warm.Reopen().Feed("abc", 1200, 1201);

        Assert.Equal([191, 1201, 1], warm.Table.Series.Select(series => series.Age.Values));
    }

    [Fact]
    public void An_absurd_time_at_the_end_of_the_history_or_within_the_overlap_neither_hides_nor_repeats_readings()
    {
        var past = new TableRun("").Feed("a", 0, 1000);
        past.Observe("a", Start.AddYears(10));
        var warm = From(past, "").Feed("a", 900, 950);
        warm.Observe("a", Start.AddYears(10));

        warm.Feed("a", 950, 1100);

        Assert.Equal((100, 1102), (warm.Table.TakeTally().AlreadyLearnt, warm.Table.Find("a")!.Status.Count));
    }

    [Fact]
    public void Values_without_times_are_never_skipped_and_a_mute_comes_along()
    {
        var past = new TableRun("");
        past.Table.Observe("a"u8, 1, null, past.Events);
        var warm = From(past.Take(ActionKind.Mute, "a"), "");

        warm.Table.Observe("a"u8, 2, null, warm.Events);

        Assert.Equal((2, true, Start.AddDays(1)), warm.Table.Series.Select(series => (series.Status.Count, series.Status.IsMuted, series.MutedUntil)).Single());
    }

    [Fact]
    public void Any_damage_is_refused_with_its_cause()
    {
        From(new TableRun("").Feed("abc", 0, 50), "");
        byte[] whole = File.ReadAllBytes(Path);

        Gen.Select(Gen.Int[0, whole.Length - 1], Gen.Byte).ForAll(500, (place, flip) =>
        {
            byte[] damaged = flip % 4 == 0 ? whole[..place] : [.. whole[..place], (byte)(whole[place] ^ flip), .. whole[(place + 1)..]];
            var fault = Assert.Throws<InvalidDataException>(() => SnapshotReader.Read(new MemoryStream(damaged)).Count());
            Assert.Matches("torn|damaged|not a snapshot|newer version", fault.Message);
        });
    }

    [Theory]
    [InlineData("interval: 5m", "saved with no interval and no aggregate, and now has interval=5m")]
    [InlineData("overrides: [{ series: b, transform: diff }]", "'b' was saved with transform=None, and now has transform=Diff")]
    public void Settings_that_give_a_series_another_meaning_are_refused(string settings, string cause) =>
        Assert.Contains(cause, Assert.Throws<UsageException>(() => From(new TableRun("").Feed("ab", 0, 5), settings)).Message);

    [Fact]
    public void A_writing_that_fails_leaves_the_old_file_and_one_that_succeeds_leaves_its_readers_their_own()
    {
        var past = new TableRun("").Feed("ab", 0, 5);
        var warm = From(past, "");

        Assert.Throws<IOException>(() => SnapshotWriter.WriteFile(Path, past.Table.Series.Select(series => series.Name == "a" ? SavedSeries.Of(series) : throw new IOException())));
        Assert.Equal([Path], Directory.GetFiles(folder.Root));
        Assert.Equal(2, new TableRun($"snapshot: '{Path}'").Table.Monitor.Snapshot!.Names.Count);

        From(new TableRun("").Feed("z", 0, 1), "");
        Assert.Equal(6, warm.Feed("b", 5, 6).Table.Find("b")!.Status.Count);
    }

    /// <summary>The samples are users' files: never write one again, but add one for each new format.</summary>
    [Fact]
    public void Every_sample_opens_whole_and_its_series_go_on()
    {
        string[] samples = Directory.GetFiles(Repository.PathOf("tests/Monitor.Host.Tests/State/Samples"), "*.snapshot", SearchOption.AllDirectories);
        Assert.NotEmpty(samples);
        foreach (string sample in samples)
        {
            var warm = new TableRun($"snapshot: '{sample}', silent_after: auto").Feed("abc", 2400, 2600).Feed("a", 2600, 2700, 20).Feed("bc", 2600, 3200);

            Assert.Equal([2700, 3200, 3200], warm.Table.Series.Select(series => series.Status.Count));
            Assert.Contains("a variance", warm.Story);
            Assert.Contains("b returned", warm.Story);
            Assert.True(warm.Table.Find("c")!.Status.IsMuted);
        }
    }

    [Fact(Explicit = true)]
    public void Write_the_sample_of_a_new_format()
    {
        string samples = Directory.CreateDirectory(Repository.PathOf($"tests/Monitor.Host.Tests/State/Samples/format-{SavedSections.CurrentFormat}")).FullName;
        var past = new TableRun("silent_after: auto").Feed("abc", 0, 2400).Take(ActionKind.Mute, "c");
        for (int minute = 2400; minute < 2500; minute++)
        {
            past.Feed("ac", minute, minute + 1).Feed("b", minute, minute + 1, 20);
        }

        Assert.Equal(SeriesState.Changed, past.Table.Find("b")!.Status.State);
        SnapshotWriter.WriteFile(System.IO.Path.Combine(samples, "plant.snapshot"), past.Table.Series.Select(SavedSeries.Of));
    }

    public void Dispose() => folder.Dispose();

    private TableRun From(TableRun past, string settings)
    {
        SnapshotWriter.WriteFile(Path, past.Table.Series.Select(SavedSeries.Of));
        return new TableRun($"snapshot: '{Path}', {settings}");
    }
}
