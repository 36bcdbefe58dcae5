namespace Monitor.Detectors.Retrospective;

/// <summary>The distribution of the largest absolute value of a Brownian bridge, which MathNet lacks.</summary>
internal static class Kolmogorov
{
    // Either series has converged to double precision by then on its side of 1.
    private const int Terms = 6;

    public static double UpperTail(double x)
    {
        if (x < 0.1)
        {
            return 1;
        }

        var terms = Enumerable.Range(1, Terms);
        return x < 1
            ? 1 - (Math.Sqrt(2 * Math.PI) / x * terms.Sum(k => Math.Exp(-Math.Pow(((2 * k) - 1) * Math.PI / x, 2) / 8)))
            : 2 * terms.Sum(k => (k % 2 == 1 ? 1 : -1) * Math.Exp(-2 * k * k * x * x));
    }
}
