using MathNet.Numerics.Distributions;
using Monitor.Detectors.Streaming;

namespace Monitor.Detectors.Tests.Streaming;

/// <summary>Counters whose stamps are later than their totals, meters that run backwards, and blocks that are sent again.</summary>
public class FeedTimingTests
{
    private static readonly DateTime Start = new(2025, 1, 6, 0, 0, 0, DateTimeKind.Utc);

    private readonly Random random = new(1);

    [Theory]
    [InlineData(3)]
    [InlineData(20)]
    [InlineData(2.5)]
    [InlineData(1.002)]
    [InlineData(0.998)]
    public void A_counter_that_is_refreshed_at_its_own_pace_gives_its_true_rate(double pollsPerRefresh)
    {
        var totals = Totals(2000, 600 * pollsPerRefresh);
        var polled = Enumerable.Range(0, 1500).Select(poll => (60.0 * poll, totals[(int)((poll + 0.5 + Normal.Sample(random, 0, 0.03)) / pollsPerRefresh)]));

        var (rates, results) = Run(Transform.Rate, polled);

        Assert.All(rates.Skip(30), rate => Assert.InRange(rate, 8.5, 11.5));
        Assert.Equal(1499 - rates.Count, results.Count(result => result == UpdateResult.Deferred));
    }

    [Fact]
    public void A_cached_counter_that_stops_gives_zeros()
    {
        var totals = Totals(100, 1800);

        var (rates, _) = Run(Transform.Rate, Enumerable.Range(0, 400).Select(poll => (60.0 * poll, totals[Math.Min(99, poll / 3)])));

        Assert.Equal(new double[90], rates.TakeLast(90));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(1000)]
    public void A_counter_of_rare_events_keeps_its_zeros(int largest)
    {
        var total = 0.0;
        double[] totals = [.. Enumerable.Range(0, 1000).Select(_ => total += random.NextDouble() < 0.2 ? random.Next(1, largest + 1) : 0)];

        var (rates, _) = Run(Transform.Rate, totals.Select((value, poll) => ((double)poll, value)));

        Assert.Equal(totals.Zip(totals.Skip(1), (before, after) => after - before).TakeLast(900), rates.TakeLast(900));
    }

    [Fact]
    public void A_rate_that_truly_doubles_shows_at_once()
    {
        var totals = Totals(200, 600);

        var (rates, _) = Run(Transform.Rate, totals.Select((total, poll) => (60.0 * poll, total + Math.Max(0, total - totals[100]))));

        Assert.All(rates.Skip(101), rate => Assert.InRange(rate, 17, 23));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void A_backlog_that_is_stamped_on_arrival_gives_its_true_rates(double secondsApart)
    {
        var (rates, _) = Run(Transform.Rate, Totals(200, 600).Select((total, poll) => (poll is >= 100 and < 130 ? (60 * 130) - (secondsApart * (130 - poll)) : 60 * poll, total)));

        Assert.Equal(199, rates.Count);
        Assert.All(rates, rate => Assert.InRange(rate, 8.5, 11.5));
    }

    [Fact]
    public void A_meter_that_reports_each_unit_shows_when_its_load_falls()
    {
        var (rates, _) = Run(Transform.Rate, Enumerable.Range(0, 100).Select(unit => ((10.0 * unit) + (30 * Math.Max(0, unit - 50)), 100.0 * unit)));

        Assert.All(rates.Skip(51), rate => Assert.Equal(2.5, rate));
    }

    [Fact]
    public void A_meter_that_runs_backwards_gives_negative_rates_and_says_so()
    {
        var (rates, results) = Run(Transform.Rate, new double[] { 9000, 9020, 9040, 9030, 9020, 9010, 9030, 9020, 3, 23 }.Select((total, poll) => ((double)poll, total)));

        Assert.Equal([20, 20, -10, -10, 20, -10, 20], rates);
        Assert.Equal((2, 3), (results.Count(result => result == UpdateResult.Restarted), results.Count(result => result == UpdateResult.Backwards)));
    }

    [Fact]
    public void A_block_that_is_sent_again_is_rejected_even_where_a_value_was_revised()
    {
        var once = Walk(600);
        var again = once[200..400];
        again[100].Value++;

        var (steps, results) = Run(Transform.Diff, [.. once[..400], .. again, .. once[400..]]);

        Assert.Equal(Run(Transform.Diff, once).Values, steps);
        Assert.Equal(200, results.Count(result => result == UpdateResult.Repeated));
    }

    [Fact]
    public void A_block_from_before_the_memory_loses_only_the_step_back_to_it()
    {
        var once = Walk(800);

        var (steps, results) = Run(Transform.Diff, [.. once, .. once[..100]]);

        Assert.Equal(Run(Transform.Diff, once[..100]).Values, steps.Skip(799));
        Assert.Single(results, UpdateResult.Rewound);
    }

    [Theory]
    [InlineData(-3600, 600, 0)]
    [InlineData(3e9, 1, 0)]
    [InlineData(-1e9, 1, 1)]
    public void A_clock_that_is_set_back_or_one_absurd_date_is_no_block_that_is_sent_again(double seconds, int readings, int lost)
    {
        var shifted = Walk(600).Select((reading, place) => (reading.Second + (place >= 300 && place < 300 + readings ? seconds : 0), reading.Value));

        Assert.Equal(599 - lost, Run(Transform.Diff, shifted).Values.Count);
    }

    /// <summary>Saves and restores the detector now and then.</summary>
    private static (IReadOnlyList<double> Values, List<UpdateResult> Results) Run(Transform transform, IEnumerable<(double Second, double Value)> readings)
    {
        var settings = new DetectionSettings { Transform = transform };
        var detector = new SeriesDetector(settings);
        List<UpdateResult> results = [];
        foreach (var (second, value) in readings)
        {
            results.Add(detector.Update(value, Start.AddSeconds(second), []));
            if (results.Count % 7 == 0)
            {
                using var saved = new MemoryStream();
                detector.Save(new BinaryWriter(saved));
                saved.Position = 0;
                detector = SeriesDetector.Restore(settings, new BinaryReader(saved));
            }
        }

        return (detector.GetHistory().Values, results);
    }

    private double[] Totals(int count, double increase)
    {
        var total = 0.0;
        return [.. Enumerable.Range(0, count).Select(_ => total += Math.Round(Normal.Sample(random, increase, 0.02 * increase)))];
    }

    private (double Second, double Value)[] Walk(int count) => [.. Totals(count, 600).Select((total, minute) => (60.0 * minute, total))];
}
