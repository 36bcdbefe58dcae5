namespace Monitor.Detectors.Streaming.Diagnosis;

/// <summary>The variance and kurtosis of measured residuals, gross outliers aside.</summary>
internal readonly record struct Moments(double Count, double Variance, double Kurtosis)
{
    // In multiples of the size that 1% exceed: about ten standard deviations of normal data.
    private const double Gross = 4;

    // Fewer values than this cannot show which of them is an outlier, or where their own centre is.
    private const int FewestForOutliers = 8;
    private const int FewestForMean = 50;

    /// <summary>A size up to <paramref name="step"/>, to which the values are rounded, is never an outlier.</summary>
    public static Moments Of(ReadOnlySpan<double> measured, double step)
    {
        var limit = Gross * Math.Max(step, SizeOfRank(measured, measured.Length < FewestForOutliers ? 1 : 2 + (measured.Length / 100)));
        var (count, sum) = (0, 0.0);
        foreach (var value in measured)
        {
            (count, sum) = (float)Math.Abs(value) <= limit ? (count + 1, sum + value) : (count, sum);
        }

        var (mean, freedom) = count < FewestForMean ? (0, count) : (sum / count, count - 1);
        var (squares, fourths) = (0.0, 0.0);
        foreach (var value in measured)
        {
            var square = (float)Math.Abs(value) <= limit ? (value - mean) * (value - mean) : 0;
            (squares, fourths) = (squares + square, fourths + (square * square));
        }

        // Values that never move may hide one step, and their rounding error is no baseline.
        return new Moments(count, Math.Max(squares, step * step) / freedom, squares > 0 ? count * (fourths / squares) / squares : 3);
    }

    /// <summary>The size at <paramref name="rank"/>, where the largest has the rank 1.</summary>
    private static float SizeOfRank(ReadOnlySpan<double> measured, int rank)
    {
        Span<float> largest = stackalloc float[rank];
        foreach (var value in measured)
        {
            var (size, place) = ((float)Math.Abs(value), rank - 1);
            if (size > largest[place])
            {
                for (; place > 0 && size > largest[place - 1]; place--)
                {
                    largest[place] = largest[place - 1];
                }

                largest[place] = size;
            }
        }

        return largest[^1];
    }
}
