namespace Monitor.Detectors.Retrospective;

/// <summary>A test that finds several changes by splitting the series at each one and testing both parts again.</summary>
public abstract record SplittingTest : SignificanceTest
{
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
        SettingRange.Require(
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
                if (PValueOf(part, resampler) <= Alpha)
                {
                    rejected.Push(part);
                }
            }
        }

        changes.Sort();
        if (Locator == Locator.Likelihood)
        {
            Confirm(changes, whole, resampler);
        }

        return changes;
    }

    /// <summary>
    /// Tests and places each change again between its neighbours, as Inclán and Tiao do. An early split assumes one change
    /// in a part that holds several, and so can land far from all of them.
    /// </summary>
    private void Confirm(List<int> changes, Sample whole, Resampler resampler)
    {
        // Each has passed a test already. Asking for the same level twice would lose many weak but real changes.
        var level = Math.Sqrt(Alpha);
        resampler = resampler with { Settings = resampler.Settings with { Alpha = level } };
        for (var i = 0; i < changes.Count && changes.Count > 1; i++)
        {
            var part = whole.Part((i == 0 ? 0 : changes[i - 1])..(i + 1 < changes.Count ? changes[i + 1] : whole.Count));
            var pValue = PValueOf(part, resampler);
            if (pValue <= level)
            {
                changes[i] = part.Start + Locate(part);
            }
            else if (pValue is not null)
            {
                changes.RemoveAt(i--);
            }
        }
    }

    private double? PValueOf(Sample part, Resampler resampler) =>
        part.Count >= Math.Max(ShortestTestedPart, FewestPermutedValues) ? Judge(part, resampler.For(part))?.PValue : null;
}
