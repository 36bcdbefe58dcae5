using MathNet.Numerics.Distributions;
using Monitor.Host.Monitors;
using Monitor.Sinks.Fleet;

namespace Monitor.Host.Tests.Monitors;

public sealed class LifeHistoryTests
{
    [Fact]
    public void A_spike_and_a_rough_hour_are_still_there_after_two_years_in_under_4_KB()
    {
        const double Level = 1e9;
        var (random, history) = (new Random(1), new LifeHistory());
        history.Begin(0, Level);
        for (int minute = 0; minute < 1_048_000; minute++)
        {
            double noise = minute == 700_000 ? -50 : Normal.Sample(random, 0, minute is >= 100_000 and < 100_128 ? 5 : 1);
            history.Add(Level + noise, TableRun.Start.AddMinutes(minute));
        }

        using var saved = new MemoryStream();
        history.Save(new BinaryWriter(saved));
        var life = history.ToLife();
        var (rough, spiked, plain) = (life.Stretches[(int)(100_064 / life.Width)], life.Stretches[(int)(700_000 / life.Width)], life.Stretches[3]);

        Assert.InRange(saved.Length, 3000, 4000);
        Assert.InRange(rough.MostSpread, 4, 7);
        Assert.Equal(Level - 50, spiked.Low, 0.001);
        Assert.Equal(TableRun.Start.AddMinutes(3 * life.Width), plain.Time);
        Assert.True(plain is { LeastSpread: > 0.6 and < 1, MostSpread: > 1 and < 1.5, Kurtosis: > 2.7 and < 3.2 }, plain.ToString());
    }

    [Fact]
    public void It_is_saved_with_its_series_and_a_reset_forgets_it()
    {
        var whole = new TableRun("").Feed("a", 0, 9000);
        var interrupted = new TableRun("").Feed("a", 0, 333).Reopen().Feed("a", 333, 9000);

        Assert.Equal(9000, LifeOf(whole).Count);
        Assert.Equal(LifeOf(whole).Stretches, LifeOf(interrupted).Stretches);
        Assert.Equal((9000, 70), (LifeOf(whole.Take(ActionKind.Reset, "a").Feed("a", 9000, 9070)).FirstIndex, LifeOf(whole).Count));

        static Life LifeOf(TableRun run) => run.Table.Find("a")!.Life.ToLife();
    }
}
