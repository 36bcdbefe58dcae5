using System.CommandLine;
using Monitor.Detectors.Retrospective;
using Monitor.Host.Commands.Test;
using Monitor.Host.Configuration;

namespace Monitor.Host.Tests.Commands.Test;

public class TestChoiceTests
{
    private const Calibration Permutation = Calibration.Permutation;

    public static TheoryData<string, ChangeTest> Choices => new()
    {
        { "", new BlockwiseTest { Calibration = Permutation } },
        { "--method gini", new BlockwiseTest { Statistic = BlockStatistic.Gini, Calibration = Calibration.Asymptotic } },
        { "--method gini --gini-exponent 0.5 --permutation-block 9", new BlockwiseTest { Statistic = BlockStatistic.Gini, GiniExponent = 0.5, PermutationBlock = 9, Calibration = Permutation } },
        { "--method cf --weight laplace --weight-a 2", new BlockwiseTest { Statistic = BlockStatistic.Cf, Weight = FourierWeight.Laplace, WeightA = 2, Calibration = Permutation } },
        { "--method log --blocks 4 --locator blocks", new BlockwiseTest { Statistic = BlockStatistic.Log, Blocks = 4, Locator = Locator.Blocks, Calibration = Permutation } },
        { "--method max --moment mad --center none", new BlockwiseTest { Statistic = BlockStatistic.Max, Moment = Moment.Mad, Center = Centering.None, Calibration = Permutation } },
        { "--method cusum --moment fourth --cusum-scale gaussian --calibration asymptotic", new CusumTest { Moment = Moment.Fourth, Scale = CusumScale.Gaussian, Calibration = Calibration.Asymptotic } },
        { "--method mosum --bandwidth 0.2 --alpha 0.01", new MosumTest { Bandwidth = 0.2, Alpha = 0.01, Calibration = Permutation } },
        { "--method mood --permutations 99 --seed 12345678901234567 --threads 1", new MoodTest { Permutations = 99, Seed = 12345678901234567, Threads = 1, Calibration = Permutation } },
        { "--method segment --segment-exponent 0", new ChangedSegmentTest { Exponent = 0, Calibration = Permutation } },
        { "--method ratio --window 20 --threshold 5 --criterion aic", new MovingVarianceRatio { Window = 20, Threshold = 5, Criterion = InformationCriterion.Aic } },
        { "--method ratio --tsay", new MovingVarianceRatio { Tsay = true, Threshold = 3.5 } },
        { "--method bai-perron --trim 0.1 --max-breaks 3 --max-order 0", new BaiPerron { Trim = 0.1, MaxBreaks = 3, MaxOrder = 0 } },
    };

    [Theory]
    [MemberData(nameof(Choices), DisableDiscoveryEnumeration = true)]
    public void Flags_become_the_librarys_settings(string flags, ChangeTest expected)
    {
        var choice = Choose(flags);

        Assert.Equal(expected, choice.Test);
        Assert.Empty(choice.Ignored);
    }

    [Fact]
    public void Edges_are_a_list() => Assert.Equal([100, 250], Assert.IsType<BlockwiseTest>(Choose("--edges 100,250").Test).Edges!);

    [Theory]
    [InlineData("--method furier", "--method: 'furier' is not a choice here. Did you mean 'fourier'?")]
    [InlineData("--alpha 5", "--alpha: The significance level must be above 0 and below 1.")]
    [InlineData("--alpha 0.0001", "--permutations: A test at level 0.0001 can never reject with fewer than 9,999 permutations.")]
    [InlineData("--blocks 2.5", "--blocks: '2.5' is not a whole number.")]
    [InlineData("--blocks -1", "--blocks: The number of blocks must be from 2 to 1,000.")]
    [InlineData("--weight-a 0", "--weight-a: ")]
    [InlineData("--edges 50,20", "--edges: The edges must ascend")]
    [InlineData("--seed x", "--seed: ")]
    [InlineData("--calibration asymptotic", "--calibration: ")]
    [InlineData("--method segment --segment-exponent 0.5", "--segment-exponent: The exponent must be at least 0 and below 0.5.")]
    [InlineData("--method mood --moment kurtosis", "--moment: mood tests the variance only.")]
    [InlineData("--method cusum --locator blocks", "--locator: ")]
    public void A_bad_setting_is_named_by_its_flag(string flags, string expected)
    {
        string message = Assert.Throws<UsageException>(() => Choose(flags)).Message;

        Assert.StartsWith(expected, message);
        Assert.DoesNotContain("(Parameter", message);
    }

    private static TestChoice Choose(string line)
    {
        var (flags, command) = (new MethodFlags(), new RootCommand());
        flags.AddTo(command);
        return new TestChoice(flags.Given(command.Parse(line)));
    }
}
