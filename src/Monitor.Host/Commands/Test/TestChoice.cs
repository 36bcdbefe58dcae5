using System.Globalization;
using System.Text.Json;
using Monitor.Detectors.Retrospective;
using Monitor.Host.Configuration;
using Monitor.Sinks.Events;

namespace Monitor.Host.Commands.Test;

/// <summary>The test that the flags ask for. Defaults and limits are the library's.</summary>
internal sealed class TestChoice
{
    private readonly Dictionary<string, Setting> unread;

    public TestChoice(Dictionary<string, Setting> flags)
    {
        unread = flags;
        Method = Take("--method")?.Choice<Method>() ?? Method.Fourier;
        Moment = Take("--moment")?.Choice<Moment>() ?? Moment.Variance;
        Test = WithSharedFlags(OfMethod());
        if (Moment != Moment.Variance && Test is not (BlockwiseTest or CusumTest))
        {
            throw new UsageException($"--moment: {Spelling.Of(Method)} tests the variance only. For {Spelling.Of(Moment)}, use --method fourier, gini, log or max.");
        }

        try
        {
            Test.Validate();
        }
        catch (ArgumentException fault)
        {
            throw new UsageException(Explain(fault));
        }
    }

    public Method Method { get; }

    public Moment Moment { get; }

    public ChangeTest Test { get; }

    /// <summary>The flags that belong to other methods.</summary>
    public IReadOnlyCollection<string> Ignored => unread.Keys;

    /// <summary>The library's complaint, with the flag in the place of the property.</summary>
    public static string Explain(ArgumentException fault)
    {
        string flag = fault.ParamName switch
        {
            nameof(ChangedSegmentTest.Exponent) => "segment-exponent",
            nameof(BlockwiseTest.Statistic) or "values" or null => "method",
            var property => JsonNamingPolicy.KebabCaseLower.ConvertName(property),
        };
        return $"--{flag}: {fault.Message.Replace($" (Parameter '{fault.ParamName}')", "", StringComparison.Ordinal)}";
    }

    private static T Tuned<T>(T defaults, Func<T, T> tune) => tune(defaults);

    private static long SeedOf(Setting seed) =>
        long.TryParse(seed.Text(), CultureInfo.InvariantCulture, out long value) ? value : throw seed.Error("give a whole number of at most 18 digits.");

    private ChangeTest OfMethod() => Method switch
    {
        Method.Fourier => Weighted(Blockwise(BlockStatistic.Fourier)),
        Method.Cf => Weighted(Blockwise(BlockStatistic.Cf)),
        Method.Gini => Tuned(Blockwise(BlockStatistic.Gini), test => test with { GiniExponent = Number("--gini-exponent") ?? test.GiniExponent }),
        Method.Log => Blockwise(BlockStatistic.Log),
        Method.Max => Blockwise(BlockStatistic.Max),
        Method.Cusum => Tuned(new CusumTest(), test => test with { Moment = Moment, Scale = Take("--cusum-scale")?.Choice<CusumScale>() ?? test.Scale }),
        Method.Mosum => Tuned(new MosumTest(), test => test with { Bandwidth = Number("--bandwidth") ?? test.Bandwidth }),
        Method.Mood => new MoodTest(),
        Method.Segment => Tuned(new ChangedSegmentTest(), test => test with { Exponent = Number("--segment-exponent") ?? test.Exponent }),
        Method.Ratio => Tuned(
            new MovingVarianceRatio { Tsay = Take("--tsay") is not null },
            test => test with { Window = Whole("--window") ?? test.Window, Threshold = Number("--threshold") ?? test.Threshold }),
        _ => Tuned(new BaiPerron(), test => test with { Trim = Number("--trim") ?? test.Trim, MaxBreaks = Whole("--max-breaks") ?? test.MaxBreaks }),
    };

    private BlockwiseTest Blockwise(BlockStatistic statistic) => new()
    {
        Statistic = statistic,
        Moment = Moment,
        Blocks = Whole("--blocks"),
        Edges = Take("--edges") is { } list ? [.. list.Text().Split(',').Select(edge => new Setting(list.Place, edge).Whole(0, int.MaxValue))] : null,
    };

    private BlockwiseTest Weighted(BlockwiseTest test) =>
        test with { Weight = Take("--weight")?.Choice<FourierWeight>() ?? test.Weight, WeightA = Number("--weight-a") ?? test.WeightA };

    private ChangeTest WithSharedFlags(ChangeTest test)
    {
        if (test is SplittingTest splitting)
        {
            test = splitting with { Locator = Take("--locator")?.Choice<Locator>() ?? splitting.Locator };
        }

        if (test is SignificanceTest significance)
        {
            significance = significance with
            {
                Alpha = Number("--alpha") ?? significance.Alpha,
                Permutations = Whole("--permutations") ?? significance.Permutations,
                PermutationBlock = Whole("--permutation-block") ?? significance.PermutationBlock,
                Seed = Take("--seed") is { } seed ? SeedOf(seed) : significance.Seed,
                Threads = Whole("--threads"),
            };
            test = significance with { Calibration = Take("--calibration")?.Choice<Calibration>() ?? significance.Calibration };
        }

        if (test is ResidualMethod residual)
        {
            test = residual with { MaxOrder = Whole("--max-order") ?? residual.MaxOrder, Criterion = Take("--criterion")?.Choice<InformationCriterion>() ?? residual.Criterion };
        }

        return test with { Center = Take("--center")?.Choice<Centering>() ?? test.Center };
    }

    private Setting? Take(string flag) => unread.Remove(flag, out var setting) ? setting : null;

    private double? Number(string flag) => Take(flag)?.Number();

    private int? Whole(string flag) => Take(flag)?.Whole(int.MinValue, int.MaxValue);
}
