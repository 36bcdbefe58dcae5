namespace Monitor.Detectors.Retrospective;

/// <summary>
/// The moving variance ratio procedure: fit an ARMA model, find where the residual variance jumps most, rescale for as long
/// as the jump lasts, and repeat. Its threshold is fixed, so it has no false-alarm rate. The statistic is the first round's
/// largest ratio or inverse ratio, and the change points are the starts of the <see cref="ChangeResult.Adjustments"/>.
/// </summary>
public sealed record MovingVarianceRatio : ResidualMethod
{
    // Both the number of rounds and the cost of each grow with the series.
    private const int LongestRefittedSeries = 20_000;
    private const int MostAdjustments = 1000;

    // Beyond this, one side varies by rounding alone.
    private const double LargestRatio = 1e24;

    /// <summary>The number d of values on each side, at least 5. The default is 50.</summary>
    public int Window { get; init; } = 50;

    /// <summary>The ratio C above which there is a change. Unless set: 4, and 3.5 for Tsay's variant.</summary>
    public double Threshold
    {
        get => ChosenThreshold ?? (Tsay ? 3.5 : 4);
        init => ChosenThreshold = value;
    }

    /// <summary>Tsay's variant: compare everything after an index with everything before it, and rescale to the end of the series.</summary>
    public bool Tsay { get; init; }

    private protected override int FewestValues => Math.Max(base.FewestValues, 2 * Window);

    private double? ChosenThreshold { get; init; }

    /// <inheritdoc/>
    public override void Validate()
    {
        base.Validate();
        SettingRange.Require(Window is >= 5 and <= 100_000_000, nameof(Window), "The window must be from 5 to 100,000,000 values.");
        SettingRange.Require(Threshold > 1 && double.IsFinite(Threshold), nameof(Threshold), "The threshold must be a number above 1.");
    }

    private protected override ChangeResult Examine(Sample sample, Supervision supervision)
    {
        var (model, residuals) = ArmaFit.Choose(sample.Values, MaxOrder, Criterion, supervision);
        if (residuals is null)
        {
            return NoResiduals(model);
        }

        var ratios = new VarianceRatios(sample.Count, Window, Tsay);
        var settled = new bool[sample.Count];
        ratios.Measure(residuals);
        if (LargestJump(ratios, settled) is not { } first)
        {
            return ChangeResult.NotTested("no index has variation on both sides") with { Arma = model };
        }

        var notes = new List<string>();
        if (Enumerable.Range(Window, sample.Count - (2 * Window) + 1).Any(index => Size(ratios, index) == 0))
        {
            notes.Add($"Where {Window} or more values in a row are equal there is no ratio, and those places were passed over.");
        }

        var adjustments = new List<VarianceAdjustment>();
        for ((int Index, double Size)? next = first; next is { } jump && jump.Size > Threshold; next = LargestJump(ratios, settled))
        {
            if (adjustments.Count == MostAdjustments)
            {
                notes.Add($"The search stopped after {MostAdjustments} changes. The threshold is too low for this series.");
                break;
            }

            adjustments.Add(new VarianceAdjustment(jump.Index, ratios.Duration(jump.Index), ratios.After(jump.Index) / ratios.Before(jump.Index)));
            adjustments[^1].ApplyTo(residuals);

            // A short adjustment can leave the jump in place. Visiting each neighbourhood once makes the procedure end.
            settled.AsSpan((jump.Index - Window + 1)..(jump.Index + Window)).Fill(true);
            supervision.Reached((double)adjustments.Count / Math.Min(MostAdjustments, sample.Count / Window));
            if (sample.Count <= LongestRefittedSeries)
            {
                residuals = ArmaFit.Choose(residuals, MaxOrder, Criterion, supervision with { Progress = null }).Residuals ?? residuals;
            }

            ratios.Measure(residuals);
        }

        return new ChangeResult
        {
            Statistic = first.Size,
            Reject = adjustments.Count > 0,
            ChangePoints = [.. adjustments.Select(adjustment => adjustment.Start).Order()],
            Adjustments = adjustments,
            Arma = model,
            Notes = notes,
        };
    }

    /// <summary>The ratio or its inverse, whichever is larger; zero where a side does not vary.</summary>
    private static double Size(VarianceRatios ratios, int index)
    {
        var (before, after) = (ratios.Before(index), ratios.After(index));
        var size = double.MaxNative(before, after) / double.MinNative(before, after);
        return size < LargestRatio ? size : 0;
    }

    private (int Index, double Size)? LargestJump(VarianceRatios ratios, bool[] settled)
    {
        var largest = (Index: 0, Size: 0.0);
        for (var index = Window; index <= settled.Length - Window; index++)
        {
            if (!settled[index] && Size(ratios, index) is var size && size > largest.Size)
            {
                largest = (index, size);
            }
        }

        return largest.Size > 0 ? largest : null;
    }
}
