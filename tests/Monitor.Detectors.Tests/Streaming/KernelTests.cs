using System.Numerics;
using CsCheck;
using Monitor.Detectors.Streaming.Alarms;
using Monitor.Detectors.Streaming.Memory;
using Monitor.Detectors.Streaming.Numerics;
using Monitor.Detectors.Streaming.Reference;
using Monitor.Detectors.Streaming.Storage;
using Monitor.Tests;

namespace Monitor.Detectors.Tests.Streaming;

/// <summary>Holds each tuned kernel equal, bit for bit, to a plain twin.</summary>
public class KernelTests
{
    private static readonly Gen<double> Number = Gen.Double[-1000, 1000];
    [Fact]
    public void The_dot_product_adds_in_eight_running_sums() => Gen.Select(Number, Number).Array[0, 70].ForAll(100, pairs =>
    {
        var (products, sums) = (Array.ConvertAll(pairs, pair => pair.Item1 * pair.Item2), new double[8]);
        var whole = pairs.Length / 8 * 8;
        for (var i = 0; i < whole; i++)
        {
            sums[i % 8] += products[i];
        }

        var expected = products[whole..].Aggregate(Total(lane => sums[lane] + sums[lane + 4]), (sum, product) => sum + product);
        Assert.Equal(expected, FixedOrderSums.Dot([.. pairs.Select(pair => pair.Item1)], [.. pairs.Select(pair => pair.Item2)]));
    });

    [Fact]
    public void A_prediction_weighs_the_latest_values_and_two_fading_means() => Gen.Select(Number.Array[Predictors.Count], Number.Array[1, 40]).ForAll(100, (weights, values) =>
    {
        var (plain, past, tuned) = (new double[Predictors.Count], default(Predictors), new Predictors(weights));
        foreach (var value in values)
        {
            past.Push(value);
            plain = [value, .. plain[..(Predictors.Lags - 1)], plain[^2] + (Predictors.FastGain * (value - plain[^2])), plain[^1] + (Predictors.SlowGain * (value - plain[^1]))];
        }

        double Term(int i) => weights[i] * plain[i];
        Assert.Equal(Total(lane => Term(lane) + Term(lane + 4) + (Term(lane + 8) + Term(lane + 12))), new ArModel(tuned, 1).Predict(past));
    });

    [Fact]
    public void Measuring_many_residuals_is_measuring_each() => Gen.Double.Where(double.IsFinite).Array[0, 30].ForAll(100, residuals =>
    {
        var (locationScale, measured) = (new LocationScale(3, 0.7), new double[residuals.Length]);
        locationScale.Measure(residuals, measured);
        Assert.Equal(residuals.Select(locationScale.Measure), measured);
    });

    [Fact]
    public void The_places_that_are_asked_for_hold_what_a_sort_leaves_there() =>
        Gen.Select(Gen.OneOf(Gen.Float[-1, 1], Gen.Const(0.5f), Gen.Float.Where(float.IsFinite)).Array[1, 300], Gen.Int[0, 299].Array[0, 9]).ForAll(500, (values, numbers) =>
        {
            float[] expected = [.. values.Order()];
            var places = Array.ConvertAll(numbers, number => number % values.Length);
            OrderStatistics.SortAt(values, places, reach: 1);
            Assert.Equal(places.Select(place => expected[place]), places.Select(place => values[place]));
            Assert.Equal(expected, values.Order());
        });

    [Fact]
    public void Four_dot_products_at_once_are_four_dot_products() => Gen.Select(Number.Array[0, 70], Number.Array[73]).ForAll(100, (left, right) =>
        Assert.All([0, 1, 2, 3], shift => Assert.Equal(FixedOrderSums.Dot(left, right.AsSpan(shift)), FixedOrderSums.FourDots(left, right)[shift])));

    [Fact]
    public void Counting_the_smaller_values_sorts_a_few() => Gen.OneOf(Number, Gen.Int[-3, 3].Select(whole => (double)whole)).Array[0, 70].ForAll(500, values =>
    {
        double[] expected = [.. values.Order()];
        RoughQuantiles.SortFew(values);
        Assert.Equal(expected, values);
    });

    [Fact]
    public void Filtering_many_values_is_filtering_each() =>
        Gen.Select(Gen.Double[-0.2, 0.2].Array[Predictors.Count], Gen.Frequency((20, Gen.Double[-1, 1]), (1, Number)).Array[0, 200]).ForAll(200, (weights, values) =>
        {
            var (model, each, many) = (new ArModel(new Predictors(weights), spikeLimit: 5), new ResidualFilter(0), new ResidualFilter(0));
            var residuals = new double[values.Length];
            many.Next(model, values, residuals);
            Assert.Equal(Array.ConvertAll(values, value => each.Next(model, value)), residuals);
            Assert.Equal(each.Next(model, 1), many.Next(model, 1));
        });

    [Fact]
    public void The_quick_exponential_has_five_digits() => Gen.Double[-700, 700].ForAll(10_000, log => Assert.Equal(1, QuickExp.Of(Vector.Create(log))[0] / Math.Exp(log), 1e-5));

    [Fact]
    public void Selecting_gives_what_a_sort_would() => Gen.Select(Gen.OneOf(Number, Gen.Int[-2, 2].Select(whole => (double)whole)).Array[1, 500], Gen.Int[0, 499]).ForAll(
        500, (values, number) => Assert.Equal(values.Order().ElementAt(number % values.Length), OrderStatistics.At(values, number % values.Length)));

    [Fact]
    public void The_sums_of_a_block_are_those_of_its_steps_and_values_in_order() =>
        Gen.OneOf(Number, Gen.Int[0, 1].Select(whole => (double)whole)).Array[Block.Length + 1].ForAll(200, values =>
        {
            static PowerSums Powers(IEnumerable<double> all) => all.Aggregate(default(PowerSums), (sums, x) => sums + new PowerSums(1, x, x * x, x * x * x, x * x * (x * x)));
            double[] steps = [.. values.Skip(1).Zip(values, (value, before) => (value - before) / 4)];

            var sums = StepSums.Of(new SeriesRecord(), values, Block.Length, unit: 4, origin: 3);

            Assert.Equal(Powers(steps.Where(step => step != 0)), sums.Steps);
            Assert.Equal(Powers(values.Skip(1).Select(value => (value - 3) / 4)), sums.Values);
            Assert.Equal((float)(steps.Sum(Math.Abs) / Block.Length), sums.MeanSize);
            Assert.Equal(steps.Aggregate(0f, (sum, step) => sum + MathF.Sqrt((float)Math.Abs(step))) / Block.Length, sums.MeanRoot);
        });

    [Fact]
    public void A_ranked_spike_is_that_of_the_sorted_window() => Gen.Select(Gen.Int[0, 14].Array[150, 400], Gen.Int[1, 8], Gen.Bool.Select(isLong => isLong ? 128 : 32)).ForAll(100, (octaves, rank, blocks) =>
    {
        // These roots leave every block the scale 1, so a spike's size is its own.
        var spikes = default(SpikeSizes);
        foreach (var spike in octaves.Select(octave => MathF.Pow(2, octave / 2)))
        {
            spikes.Add(spike, (Block.Length - 2 + (2 * MathF.Sqrt(spike))) / Block.Length, step: 0, learns: false);
        }

        var expected = octaves.SkipLast(SpikeSizes.Neighbours).TakeLast(blocks).OrderDescending().ElementAt(rank - 1) / 2 * LogScale.TicksPerOctave;
        Assert.InRange(spikes.Largest(rank, blocks), expected - 8, expected);
    });

    [Fact]
    public void Block_sums_are_exact() => Gen.OneOf(Gen.Byte, Gen.Const(byte.MaxValue)).Array[0, 1000].ForAll(100, block =>
        Assert.Equal((block.Sum(score => score), block.Sum(score => score * score)), BlockwiseDetector.PowerSums(block)));

    [Fact]
    public void A_cell_encloses_the_rank_among_all_values_so_far() => Gen.Select(Gen.Int[1, 300], Gen.Int).ForAll(100, (count, seed) =>
    {
        var random = new Random(seed);
        List<float> seen = [.. Enumerable.Range(0, count).Select(_ => random.NextSingle()).Order()];
        float[] first = [.. seen];
        var cells = RankCells.Of(first);
        for (var step = 0; step < 50; step++)
        {
            var (value, gaps) = ((1.2f * random.NextSingle()) - 0.1f, seen.Count + 1f);
            var rank = cells.Add(value);
            float[] edges = [0, 1, .. first.Select(edge => seen.Count(other => other <= edge) / gaps)];
            Assert.InRange((seen.Count(other => other <= value) + 0.5f) / gaps, rank.Low, rank.High);
            Assert.Contains(rank.Low, edges);
            Assert.Contains(rank.High, edges);
            seen.Add(value);
        }
    });

    [Fact]
    public void The_moving_sums_are_those_of_the_latest_sizes() => Gen.Int[0, 2 * MovingRatio.One].Array[1, 700].ForAll(
        20,
        sizes =>
        {
            var (detector, bounds) = (new MovingRatio(), RatioBounds.For(1));
            for (var i = 0; i < sizes.Length; i++)
            {
                int Sum(int window) => sizes[..(i + 1)].TakeLast(MovingRatio.Length(window)).Sum(size => size - MovingRatio.One);
                var outside = Enumerable.Range(0, MovingRatio.Windows).Where(window => Sum(window) > bounds.Upper[window] || Sum(window) < bounds.Lower[window]);
                Assert.Equal(outside.Any(), detector.Add(sizes[i], bounds));
            }
        });

    [Fact]
    public void The_bank_of_sums_is_one_recursion_for_each_alternative() => Gen.Int[0, 99].Array[1, 60].ForAll(100, cells =>
    {
        var (detector, sums) = (new ShiryaevRoberts(watchesLevel: true), new float[Alternatives.Count]);
        foreach (var rank in cells.Select(cell => new RankInterval(cell / 100f, (cell + 1) / 100f)))
        {
            detector.Add(rank);
            var ratios = Alternatives.LikelihoodRatios(rank);
            for (var lane = 0; lane < sums.Length; lane++)
            {
                sums[lane] = Math.Min(1e30f, (sums[lane] + (float)Alternatives.All[lane].Weight) * ratios.AsSpan()[lane]);
            }
        }

        float Column(int lane) => sums[lane] + sums[lane + 8] + (sums[lane + 4] + sums[lane + 12]) + sums[lane + 16];
        Assert.Equal(Column(0) + Column(1) + (Column(2) + Column(3)), detector.Spread);
        Assert.Equal(sums[20] + sums[21] + (sums[22] + sums[23]), detector.Level);
    });

    [Fact]
    public void Ten_numbers_in_two_vectors_are_ten_numbers() => Gen.Int[-999, 999].Select(whole => (double)whole).Array[Ten.Count].ForAll(100, values =>
    {
        var ten = Ten.Differences(values, new double[Ten.Count], 1, 500);
        float[] plain = [.. values.Select(value => (float)Math.Clamp(value, -500, 500))];

        Assert.Equal((plain.Sum() / Ten.Count, plain.Max(), plain.Min()), (ten.Mean(), ten.Largest(), ten.Smallest()));
        Assert.Equal(plain.Where(value => value > 0).Append(float.MaxValue).Min(), ten.Above(default).Smallest());
        Assert.Equal(plain.Select((value, i) => Math.Abs(value - Math.Max(plain[(i + 3) % 10], plain[(i + 7) % 10]))).Sum() / Ten.Count, (ten - ten.LargerThreeAway()).Abs().Mean());
    });

    [Fact]
    public void The_coarse_logarithm_is_within_four_ticks() =>
        Gen.Double[-54, 54].ForAll(100_000, octaves => Assert.Equal(octaves * LogScale.TicksPerOctave, LogScale.Of((float)Math.Pow(2, octaves)), 4.0));

    private static double Total(Func<int, double> lane) => lane(0) + lane(2) + (lane(1) + lane(3));
}
