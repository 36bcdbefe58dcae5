using Monitor.Detectors.Retrospective;

namespace Monitor.Detectors.Tests.Retrospective;

/// <summary>Every method by name, for the properties that all of them share.</summary>
internal static class Methods
{
    public static IReadOnlyDictionary<string, ChangeTest> All { get; } = new Dictionary<string, ChangeTest>
    {
        ["fourier"] = new BlockwiseTest(),
        ["fourier laplace"] = new BlockwiseTest { Weight = FourierWeight.Laplace },
        ["fourier uniform"] = new BlockwiseTest { Weight = FourierWeight.Uniform },
        ["fourier kurtosis"] = new BlockwiseTest { Moment = Moment.Kurtosis },
        ["fourier fourth"] = new BlockwiseTest { Moment = Moment.Fourth },
        ["fourier mad"] = new BlockwiseTest { Moment = Moment.Mad },
        ["fourier blocks locator"] = new BlockwiseTest { Locator = Locator.Blocks },
        ["fourier in runs"] = new BlockwiseTest { PermutationBlock = 3 },
        ["gini"] = new BlockwiseTest { Statistic = BlockStatistic.Gini },
        ["gini 0.5"] = new BlockwiseTest { Statistic = BlockStatistic.Gini, GiniExponent = 0.5 },
        ["gini kurtosis"] = new BlockwiseTest { Statistic = BlockStatistic.Gini, Moment = Moment.Kurtosis },
        ["gini permutation"] = new BlockwiseTest { Statistic = BlockStatistic.Gini, Calibration = Calibration.Permutation },
        ["log"] = new BlockwiseTest { Statistic = BlockStatistic.Log },
        ["cf"] = new BlockwiseTest { Statistic = BlockStatistic.Cf },
        ["max"] = new BlockwiseTest { Statistic = BlockStatistic.Max },
        ["cusum"] = new CusumTest(),
        ["cusum fourth"] = new CusumTest { Moment = Moment.Fourth, Locator = Locator.Peak },
        ["cusum asymptotic"] = new CusumTest { Calibration = Calibration.Asymptotic, Scale = CusumScale.Independent },
        ["mosum"] = new MosumTest(),
        ["mosum asymptotic"] = new MosumTest { Calibration = Calibration.Asymptotic },
        ["mood"] = new MoodTest { Locator = Locator.Peak },
        ["segment"] = new ChangedSegmentTest(),
        ["ratio"] = new MovingVarianceRatio(),
        ["tsay"] = new MovingVarianceRatio { Tsay = true },
        ["bai-perron"] = new BaiPerron(),
    };

    /// <summary>The method with few permutations.</summary>
    public static ChangeTest Quick(string name) =>
        All[name] is SignificanceTest { Calibration: Calibration.Permutation } test ? test with { Permutations = 199 } : All[name];
}
