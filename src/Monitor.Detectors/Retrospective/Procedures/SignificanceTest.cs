namespace Monitor.Detectors.Retrospective;

/// <summary>A test of "nothing changes" that gives a p-value.</summary>
public abstract record SignificanceTest : ChangeTest
{
    private const int FewestPermutedRuns = 4;

    private protected SignificanceTest()
    {
    }

    /// <summary>The significance level: a p-value at or below it rejects. The default is 0.05.</summary>
    public double Alpha { get; init; } = 0.05;

    /// <summary>Where the p-value comes from. Unless set: permutation, except for T_N where its normal limit applies.</summary>
    public Calibration Calibration
    {
        get => ChosenCalibration ?? DefaultCalibration;
        init => ChosenCalibration = value;
    }

    /// <summary>The number of permutations, or of draws from a limit that has no closed form. The default is 2,000.</summary>
    public int Permutations { get; init; } = 2000;

    /// <summary>Permutes runs of this many neighbouring values, which keeps their dependence. The default is 1.</summary>
    public int PermutationBlock { get; init; } = 1;

    /// <summary>Fixes the permutations: the same seed gives the same p-value on any number of threads.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>The most threads to use. The default is one a processor.</summary>
    public int? Threads { get; init; }

    internal ResamplingSettings Resampling => new(Alpha, Permutations, PermutationBlock, Seed, Threads);

    private protected virtual Calibration DefaultCalibration => Calibration.Permutation;

    private protected virtual bool LimitHasClosedForm => false;

    private protected virtual bool ToleratesClustering => false;

    private protected override int FewestValues => Math.Max(base.FewestValues, FewestPermutedValues);

    private protected int FewestPermutedValues => FewestPermutedRuns * PermutationBlock;

    private Calibration? ChosenCalibration { get; init; }

    /// <inheritdoc/>
    public override void Validate()
    {
        base.Validate();
        SettingRange.RequireDefined(Calibration, nameof(Calibration));
        SettingRange.Require(Alpha is > 0 and < 1, nameof(Alpha), "The significance level must be above 0 and below 1.");
        SettingRange.Require(Permutations is >= 1 and <= 10_000_000, nameof(Permutations), "The number of permutations must be from 1 to 10,000,000.");
        SettingRange.Require(PermutationBlock is >= 1 and <= 10_000_000, nameof(PermutationBlock), "The length of a permuted run must be from 1 to 10,000,000.");
        SettingRange.Require(Threads is null or >= 1, nameof(Threads), "The number of threads must be at least 1.");

        var asymptotic = Calibration == Calibration.Asymptotic;
        SettingRange.Require(!asymptotic || PermutationBlock == 1, nameof(PermutationBlock), "An asymptotic p-value permutes nothing.");
        SettingRange.Require(
            (asymptotic && LimitHasClosedForm) || 1.0 / (Permutations + 1) <= Alpha,
            nameof(Permutations),
            FormattableString.Invariant($"A test at level {Alpha} can never reject with fewer than {Math.Ceiling(1 / Alpha) - 1:N0} permutations."));
    }

    /// <summary>The decision of <see cref="ChangeTest.Run"/> alone, which simulations reach much sooner.</summary>
    internal bool Rejects(ReadOnlySpan<double> values) =>
        Judge(Sample.Of(values, Center), new Resampler(Resampling, default, DecisionOnly: true))?.PValue <= Alpha;

    private protected sealed override ChangeResult Examine(Sample sample, Supervision supervision)
    {
        Admit(sample);
        var resampler = new Resampler(Resampling, supervision, DecisionOnly: false);
        if (Judge(sample, resampler) is not { } outcome)
        {
            return ChangeResult.NotTested("every value is equally far from the centre, so the spread cannot have changed");
        }

        var decided = new ChangeResult
        {
            Statistic = double.IsFinite(outcome.Statistic) ? outcome.Statistic : null,
            PValue = outcome.PValue,
            Reject = outcome.PValue <= Alpha,
        };
        var result = Explain(decided, sample, resampler with { DecisionOnly = true });
        var dependence = DependenceCheck.Of(sample.Values, result.ChangePoints);
        return result with { Dependence = dependence == Dependence.Clustering && ToleratesClustering ? Dependence.None : dependence };
    }

    /// <summary>Throws when the settings do not suit this series.</summary>
    private protected virtual void Admit(Sample sample)
    {
    }

    /// <summary>Tests the series or a part of it. Null when there is nothing to compare.</summary>
    private protected abstract TestOutcome? Judge(Sample sample, Resampler resampler);

    /// <summary>Adds where the changes are.</summary>
    private protected abstract ChangeResult Explain(ChangeResult result, Sample sample, Resampler resampler);
}
