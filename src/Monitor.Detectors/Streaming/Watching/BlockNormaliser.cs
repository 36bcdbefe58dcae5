namespace Monitor.Detectors.Streaming.Watching;

/// <summary>Turns the variance and kurtosis of a block of normal scores into standard normal numbers, far into the tails.</summary>
internal readonly struct BlockNormaliser
{
    private readonly double varianceSpread;
    private readonly double kurtosisMean;
    private readonly double kurtosisSlope;
    private readonly double freedom;

    public BlockNormaliser(double n)
    {
        varianceSpread = 2 / (9 * n);

        // The published moments are for a block whose mean is estimated; a known mean is worth one more value.
        n++;
        kurtosisMean = 3 * (n - 1) / (n + 1);
        var variance = 24 * n * (n - 2) * (n - 3) / ((n + 1) * (n + 1) * (n + 3) * (n + 5));
        var skewness = 6 * ((n * n) - (5 * n) + 2) / ((n + 7) * (n + 9)) * Math.Sqrt(6 * (n + 3) * (n + 5) / (n * (n - 2) * (n - 3)));
        freedom = 6 + (8 / skewness * ((2 / skewness) + Math.Sqrt(1 + (4 / (skewness * skewness)))));
        kurtosisSlope = Math.Sqrt(2 / (freedom - 4) / variance);
    }

    /// <summary>Wilson and Hilferty's cube root.</summary>
    public double Variance(double variance) => (Math.Cbrt(variance) - 1 + varianceSpread) / Math.Sqrt(varianceSpread);

    /// <summary>Anscombe and Glynn's transformation, held back from its pole.</summary>
    public double Kurtosis(double kurtosis)
    {
        var spread = 2 / (9 * freedom);
        var shifted = Math.Max(0.1, 1 + ((kurtosis - kurtosisMean) * kurtosisSlope));
        return (1 - spread - Math.Cbrt((1 - (2 / freedom)) / shifted)) / Math.Sqrt(spread);
    }
}
