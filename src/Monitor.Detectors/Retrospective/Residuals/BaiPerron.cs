namespace Monitor.Detectors.Retrospective;

/// <summary>
/// Bai and Perron's least-squares breaks in the mean of the squared ARMA residuals, with their number chosen by BIC.
/// The statistic is by how much the best partition with a break lowers BIC. The cost is quadratic, so it takes at most
/// 200,000 values.
/// </summary>
public sealed record BaiPerron : ResidualMethod
{
    private const int MostValues = 200_000;

    // Keeps the logarithm finite when a partition fits exactly.
    private const double SmallestUnexplainedShare = 1e-12;

    /// <summary>The shortest segment as a share of the series, from 0.01 to 0.5. The default is 0.15.</summary>
    public double Trim { get; init; } = 0.15;

    /// <summary>The most breaks considered, from 1 to 20. The default is 5.</summary>
    public int MaxBreaks { get; init; } = 5;

    /// <inheritdoc/>
    public override void Validate()
    {
        base.Validate();
        SettingRange.Require(Trim is >= 0.01 and <= 0.5, nameof(Trim), "The shortest segment must be a share from 0.01 to 0.5.");
        SettingRange.Require(MaxBreaks is >= 1 and <= 20, nameof(MaxBreaks), "The most breaks must be from 1 to 20.");
    }

    private protected override ChangeResult Examine(Sample sample, Supervision supervision)
    {
        var count = sample.Count;
        SettingRange.Require(count <= MostValues, "values", "Bai-Perron compares every pair of breaks and takes at most 200,000 values.");
        var (model, residuals) = ArmaFit.Choose(sample.Values, MaxOrder, Criterion, supervision);
        var squares = Array.ConvertAll(residuals ?? [], residual => residual * residual);
        var scale = residuals is null ? 0 : Segment.Of(squares).StandardDeviation;
        if (residuals is null || !Sums.TryStandardize(squares))
        {
            return NoResiduals(model);
        }

        var shortest = Math.Max(2, (int)(count * Trim));
        var partitions = LeastSquaresPartition.Best(squares, shortest, Math.Min(MaxBreaks, (count / shortest) - 1), supervision);

        // In the series' own unit, so that the figures can be compared with other software's.
        var logVariance = (2 * Math.Log(scale)) + Math.Log((count - 1.0) / count) + (4 * Math.Log(sample.Unit));
        var bic = partitions.ConvertAll(partition =>
            (count * (logVariance + Math.Log(Math.Max(1 - (partition.Explained / count), SmallestUnexplainedShare)) + 1 + Math.Log(2 * Math.PI)))
            + (2 * (partition.Breaks.Length + 1) * Math.Log(count)));
        var breaks = partitions[bic.IndexOf(bic.Min())].Breaks;
        return new ChangeResult { Statistic = bic[0] - bic.Skip(1).Min(), Reject = breaks.Length > 0, ChangePoints = breaks, Bic = bic, Arma = model };
    }
}
