namespace Monitor.Detectors.Retrospective;

/// <summary>The variances on both sides of each index. Sums are only ever added to, so one huge value cannot spoil later ones.</summary>
internal sealed class VarianceRatios(int count, int window, bool wholeSample)
{
    // A sum of squared deviations this small beside the sum of squares is rounding: the window is constant.
    private const double RoundingNoise = 1e-12;

    private readonly double[] _from = new double[count + 1];
    private readonly double[] _until = new double[wholeSample ? count + 1 : 0];

    public double After(int index) => _from[index];

    public double Before(int index) => wholeSample ? _until[index] : _from[index - window];

    public void Measure(double[] residuals)
    {
        if (wholeSample)
        {
            MeasureWholeSides(residuals);
        }
        else
        {
            MeasureWindows(residuals);
        }
    }

    /// <summary>The number of values that a change at <paramref name="start"/> lasts: while the windows stay on its side of the old variance.</summary>
    public int Duration(int start)
    {
        var baseline = Before(start);
        var direction = After(start).CompareTo(baseline);
        for (var index = start + 1; !wholeSample && index <= count - window; index++)
        {
            if (After(index).CompareTo(baseline) != direction)
            {
                return index - start;
            }
        }

        // Stopping at the last window would plant a change there.
        return count - start;
    }

    private void MeasureWholeSides(double[] residuals)
    {
        double head = 0, tail = 0;
        for (var m = 1; m <= count; m++)
        {
            head += residuals[m - 1] * residuals[m - 1];
            tail += residuals[count - m] * residuals[count - m];
            _until[m] = head / m;
            _from[count - m] = tail / m;
        }
    }

    // Each window is the end of one aligned chunk plus the beginning of the next.
    private void MeasureWindows(double[] residuals)
    {
        var ends = new (double Sum, double Squares)[window + 1];
        for (var chunk = 0; chunk + window <= count; chunk += window)
        {
            for (var i = window - 1; i >= 0; i--)
            {
                var value = residuals[chunk + i];
                ends[i] = (ends[i + 1].Sum + value, ends[i + 1].Squares + (value * value));
            }

            double sum = 0, squares = 0;
            for (var i = 0; i < window && chunk + i + window <= count; i++)
            {
                var value = i == 0 ? 0 : residuals[chunk + window + i - 1];
                sum += value;
                squares += value * value;
                var (total, totalSquares) = (ends[i].Sum + sum, ends[i].Squares + squares);
                var deviations = totalSquares - (total * total / window);
                _from[chunk + i] = deviations > RoundingNoise * totalSquares ? deviations / window : 0;
            }
        }
    }
}
