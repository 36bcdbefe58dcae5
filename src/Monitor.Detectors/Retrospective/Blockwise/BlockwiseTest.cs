using MathNet.Numerics.Statistics;

namespace Monitor.Detectors.Retrospective;

/// <summary>
/// Cuts the series into blocks, estimates a <see cref="Moment"/> in each and asks whether the estimates differ more than
/// chance allows. Unlike the cumulative tests, it keeps its power when the series changes back and forth.
/// </summary>
public sealed record BlockwiseTest : SplittingTest
{
    private const int MostBlocks = 1000;
    private const long MostCfPairs = 20_000_000;

    /// <summary>How the blocks are compared. The default is T_Four.</summary>
    public BlockStatistic Statistic { get; init; }

    /// <summary>What is estimated in each block. The default is the variance; T_cf has its own measure of it.</summary>
    public Moment Moment { get; init; }

    /// <summary>The number of equal blocks, from 2 to 1,000. The default is 10, and floor(n^0.3) for T_N.</summary>
    public int? Blocks { get; init; }

    /// <summary>In place of equal blocks: the ascending indices at which the second and later blocks begin.</summary>
    public IReadOnlyList<int>? Edges { get; init; }

    /// <summary>The weight function of T_Four and T_cf. The default is the Gaussian.</summary>
    public FourierWeight Weight { get; init; }

    /// <summary>The parameter a of the weight function. The default is 1.5.</summary>
    public double WeightA { get; init; } = WeightKernel.Published.A;

    /// <summary>The exponent of T_N, above 0 and below 2. The default is 1.</summary>
    public double GiniExponent { get; init; } = 1;

    internal WeightKernel Kernel => new(Weight, WeightA);

    private protected override Locator? OwnLocator => Locator.Blocks;

    private protected override bool LimitHasClosedForm => true;

    private protected override bool ToleratesClustering => Moment == Moment.Kurtosis;

    private protected override Calibration DefaultCalibration => HasLimit && PermutationBlock == 1 ? Calibration.Asymptotic : Calibration.Permutation;

    private protected override int FewestValues =>
        Math.Max(base.FewestValues, Edges is null ? ShortestBlock * (Blocks ?? (Statistic == BlockStatistic.Gini ? 2 : 10)) : 0);

    private bool HasLimit => Statistic == BlockStatistic.Gini && Moment != Moment.Mad && Edges is null;

    private int ShortestBlock => Moment switch { Moment.Kurtosis => LocalKurtosis.ShortestBlock, Moment.Mad => 4, _ => 2 };

    /// <inheritdoc/>
    public override void Validate()
    {
        SettingRange.RequireDefined(Statistic, nameof(Statistic));
        SettingRange.RequireDefined(Moment, nameof(Moment));
        SettingRange.RequireDefined(Weight, nameof(Weight));
        SettingRange.Require(Statistic != BlockStatistic.Cf || Moment == Moment.Variance, nameof(Moment), "T_cf tests the variance only.");
        SettingRange.Require(Blocks is null or (>= 2 and <= MostBlocks), nameof(Blocks), "The number of blocks must be from 2 to 1,000.");
        SettingRange.Require(WeightA is >= 1e-6 and <= 1e6, nameof(WeightA), "The weight's parameter must be from 1e-6 to 1e6.");
        SettingRange.Require(GiniExponent is > 0 and < 2, nameof(GiniExponent), "The exponent must be above 0 and below 2.");
        SettingRange.Require(
            Calibration != Calibration.Asymptotic || HasLimit,
            nameof(Calibration),
            "Of the blockwise tests only T_N (gini) has an asymptotic p-value, with equal blocks and not for the MAD.");
        if (Edges is not null)
        {
            SettingRange.Require(Blocks is null, nameof(Edges), "Give either the edges or the number of blocks.");
            SettingRange.Require(Edges.Count is >= 1 and < MostBlocks, nameof(Edges), "There must be from 1 to 999 edges.");
            SettingRange.Require(
                Edges.Prepend(0).Zip(Edges).All(block => (long)block.Second - block.First >= ShortestBlock),
                nameof(Edges),
                $"The edges must ascend and leave at least {ShortestBlock} values in each block.");
        }

        base.Validate();
    }

    private protected override void Admit(Sample sample)
    {
        SettingRange.Require(
            Edges is null || Edges[^1] <= sample.Count - ShortestBlock,
            nameof(Edges),
            $"The last edge must leave at least {ShortestBlock} of the series' {sample.Count} values after it.");
        if (Statistic == BlockStatistic.Cf)
        {
            var edges = EdgesOf(sample);
            SettingRange.Require(
                edges.Zip(edges.Skip(1), (start, end) => (long)(end - start) * (end - start - 1) / 2).Sum() <= MostCfPairs,
                nameof(Statistic),
                "T_cf compares every pair of values in a block and takes at most 20 million pairs, which is 20,000 values in 10 blocks.");
        }
    }

    private protected override TestOutcome? Judge(Sample sample, Resampler resampler)
    {
        var edges = EdgesOf(sample);
        if (edges.Length < 3 || !Sums.TryStandardize(sample.Squares()))
        {
            return null;
        }

        var blocks = ScoresOf(sample, edges);
        var observed = new BlockComparison(this, blocks).Of(blocks.Scores);
        if (Calibration == Calibration.Asymptotic)
        {
            return GiniLimit.Test(observed, blocks, GiniExponent);
        }

        var valuesInScore = (double)sample.Count / blocks.Scores.Length;
        var runs = resampler with { RunLength = (int)Math.Ceiling(PermutationBlock / valuesInScore) };
        var pValue = blocks is { EstimatesMeans: true, Scores.Length: >= RandomBlocks.FewestScores } && runs.RunLength == 1
            ? runs.PermutationPValue(() => DealtTrials(blocks), observed)
            : runs.PermutationPValue(blocks.Scores, () => new BlockComparison(this, blocks), observed);
        return new TestOutcome(AsPublished(observed, sample), pValue);
    }

    private protected override ChangeResult Explain(ChangeResult result, Sample sample, Resampler resampler)
    {
        var edges = EdgesOf(sample);
        var blocks = ScoresOf(sample, edges);
        var notes = BlockNotes.On(sample, edges, new BlockComparison(this, blocks).Estimate(blocks.Scores));
        return base.Explain(result, sample, resampler) with { Notes = notes };
    }

    private protected override int Locate(Sample sample)
    {
        var edges = EdgesOf(sample);
        var values = Moment switch
        {
            Moment.Mad => WithoutOutliers(sample.Values),
            Moment.Kurtosis => LocalKurtosis.Rescaled(sample.Values, edges),
            _ => sample.Values,
        };
        return Locator == Locator.Blocks ? BlocksLocator.Locate(values, edges, Moment) : LikelihoodLocator.Locate(values, Moment);
    }

    /// <summary>Sizes about the median, cut at their 90th percentile: outliers must not place what the MAD found in spite of them.</summary>
    private static double[] WithoutOutliers(double[] values)
    {
        var median = values.Median();
        var sizes = Array.ConvertAll(values, value => Math.Abs(value - median));
        var limit = sizes.Percentile(90);
        return limit > 0 ? Array.ConvertAll(sizes, size => Math.Min(size, limit)) : sizes;
    }

    private Trials DealtTrials(BlockScores blocks)
    {
        var (dealer, comparison) = (new RandomBlocks(blocks.Scores, blocks.Edges), new BlockComparison(this, blocks));
        return (ref random, draws, level) => dealer.Means(ref random, draws).Count(means => comparison.OfEstimates(means) >= level);
    }

    private int[] EdgesOf(Sample sample)
    {
        if (Edges is not null)
        {
            return BlockEdges.Within(sample, Edges, ShortestBlock);
        }

        var blocks = Blocks ?? (Statistic == BlockStatistic.Gini ? BlockEdges.GiniBlocks(sample.Count) : 10);
        return BlockEdges.Equal(sample.Count, Math.Min(blocks, sample.Count / ShortestBlock));
    }

    private BlockScores ScoresOf(Sample sample, int[] edges) =>
        Statistic == BlockStatistic.Cf ? BlockScores.OfCf(sample, edges, Kernel) : BlockScores.Of(sample, edges, Moment);

    private double AsPublished(double disagreement, Sample sample) => Statistic switch
    {
        BlockStatistic.Fourier => Kernel.At(0) - disagreement,
        BlockStatistic.Log => sample.Count * (disagreement + Math.Log(sample.Count)),
        BlockStatistic.Max => disagreement * Math.Pow(sample.Unit, Moment switch { Moment.Kurtosis => 0, Moment.Fourth => 4, _ => 2 }),
        _ => disagreement,
    };
}
