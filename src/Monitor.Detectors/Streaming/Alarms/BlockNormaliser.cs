namespace Monitor.Detectors.Streaming.Alarms;

/// <summary>Turns the variance and the kurtosis of a block of <paramref name="length"/> normal scores into standard normal numbers, far into the tails.</summary>
internal readonly struct BlockNormaliser(double length)
{
    // The variance of the mean size over the root mean square, relative to its mean, times the length.
    private const double GearySpread = (Math.PI - 3) / 2;

    private readonly double varianceSpread = 2 / (9 * length);

    /// <summary>Wilson and Hilferty's cube root.</summary>
    public double Variance(double meanSquare) => (Math.Cbrt(meanSquare) - 1 + varianceSpread) / Math.Sqrt(varianceSpread);

    /// <summary>
    /// Geary's measure, the mean size over the root mean square, which falls as tails grow. Ranks cut the tails off, so it sees
    /// more than fourth powers do. Its cube is all but free of skew.
    /// </summary>
    public double Kurtosis(double meanSize, double meanSquare)
    {
        var geary = meanSize / Math.Sqrt(2 / Math.PI * meanSquare) / (1 + (0.25 / length));
        return (1 + (3 * GearySpread / length) - (geary * geary * geary)) / (3 * Math.Sqrt(GearySpread / length));
    }
}
