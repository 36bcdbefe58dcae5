namespace Monitor.Detectors.Retrospective;

/// <summary>A test that finds several changes by splitting the series at each one and testing both parts again.</summary>
public abstract record SplittingTest : SignificanceTest
{
    /// <summary>The fewest values between a change and either end of its part.</summary>
    internal const int Margin = 10;

    private const int ShortestTestedPart = 50;

    private protected SplittingTest()
    {
    }

    /// <summary>How a change is placed once the test has rejected. The default is the likelihood.</summary>
    public Locator Locator { get; init; }

    /// <summary>The locator that the method's own paper uses, if it has one.</summary>
    private protected abstract Locator? OwnLocator { get; }

    /// <inheritdoc/>
    public override void Validate()
    {
        base.Validate();
        Setting.Require(
            Locator == Locator.Likelihood || Locator == OwnLocator,
            nameof(Locator),
            "The blocks locator is for the blockwise tests, and the peak locator for CUSUM and Mood.");
    }

    private protected override ChangeResult Explain(ChangeResult result, Sample sample, Resampler resampler) =>
        result.Reject ? result with { ChangePoints = Split(sample, resampler) } : result;

    /// <summary>The number of the sample's values before its most marked change.</summary>
    private protected abstract int Locate(Sample sample);

    private List<int> Split(Sample whole, Resampler resampler)
    {
        var changes = new List<int>();
        var rejected = new Stack<Sample>([whole]);
        while (rejected.TryPop(out var sample))
        {
            var before = Locate(sample);
            changes.Add(sample.Start + before);
            foreach (var part in new[] { sample.Part(..before), sample.Part(before..) })
            {
                if (part.Count >= Math.Max(ShortestTestedPart, FewestPermutedValues) && Judge(part, resampler.For(part))?.PValue <= Alpha)
                {
                    rejected.Push(part);
                }
            }
        }

        changes.Sort();
        return changes;
    }
}
