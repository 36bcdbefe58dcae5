using Monitor.Host.Monitors;
using Monitor.Sinks.Fleet;

namespace Monitor.Host.Tests.Monitors;

public class IncrementTests
{
    [Theory]
    [InlineData(1, 3)]
    [InlineData(2, 40)]
    [InlineData(3, 3000)]
    public void A_table_that_follows_the_increments_is_the_table(int seed, int savedEvery)
    {
        SeriesTable live = new(UnevenFleet.Monitor), follower = new(UnevenFleet.Monitor), twin = new(UnevenFleet.Monitor);
        var random = new Random(seed);
        foreach (var (count, (name, value, time)) in UnevenFleet.Readings(seed).Take(Math.Max(8000, 15 * savedEvery)).Index())
        {
            var (kind, series) = ((ActionKind)random.Next(4), random.Next(1000) == 0 ? $"s{random.Next(UnevenFleet.Size)}" : "");
            foreach (var table in (SeriesTable[])[live, twin])
            {
                table.Observe(name, value, time, []);
                if (table.Find(series) is { } tracked)
                {
                    table.Take(new TakenAction(kind, time, kind == ActionKind.Mute ? time.AddDays(1) : null, "", 0, count), tracked, []);
                }
            }

            if (count % savedEvery == 0)
            {
                var reader = new BinaryReader(new MemoryStream(UnevenFleet.Saved(live, isIncrement: count > 0)));
                follower.Restore(reader, isIncrement: count > 0);
                follower.RestoreControls(reader);
                Assert.True(UnevenFleet.Saved(twin).AsSpan().SequenceEqual(UnevenFleet.Saved(follower)), $"They differ after {count} readings.");
            }
        }
    }

    [Fact]
    public void An_increment_holds_only_the_series_that_have_had_values()
    {
        var run = new TableRun("silent_after: 1d").Feed("abcdefghij", 0, 100);
        int whole = UnevenFleet.Saved(run.Table).Length;

        run.Feed("c", 100, 101);

        Assert.Equal(1, run.Table.Unsaved);
        Assert.InRange(UnevenFleet.Saved(run.Table, isIncrement: true).Length, whole / 12, whole / 9);
        Assert.InRange(UnevenFleet.Saved(run.Table, isIncrement: true).Length, 0, 200);
    }
}
