using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;

namespace Monitor.Detectors.Retrospective;

/// <summary>Fits one ARMA order by conditional least squares. Every order is judged on the same values, those from <paramref name="skipped"/> on.</summary>
internal sealed class ArmaFit(double[] series, int p, int q, int skipped)
{
    // Residuals this small beside the series are what the optimiser and rounding leave of an exact fit.
    private const double ExactFit = 1e-14;
    private const double Inadmissible = 1e6;

    private readonly double[] _residuals = new double[series.Length];
    private readonly double[] _adjoint = new double[series.Length];
    private readonly double _floor = Sums.MeanSquare(series) * ExactFit;
    private double[] _best = [];
    private double _logVariance = double.PositiveInfinity;

    /// <summary>The best model up to (maxOrder, maxOrder) and its residuals, which are null when it fits exactly.</summary>
    public static (ArmaModel Model, double[]? Residuals) Choose(double[] series, int maxOrder, InformationCriterion criterion, Supervision supervision)
    {
        var count = series.Length - maxOrder;
        var penalty = criterion == InformationCriterion.Aic ? 2 : Math.Log(count);
        var fits = new Dictionary<(int P, int Q), (ArmaModel Model, double LogVariance)>();
        var (chosen, lowest) = (new ArmaFit(series, 0, 0, maxOrder), double.PositiveInfinity);
        for (var p = 0; p <= maxOrder; p++)
        {
            for (var q = 0; q <= maxOrder; q++)
            {
                // Starting from the better of the two models just below means that a larger one never fits worse.
                var start = new[] { (p - 1, q), (p, q - 1) }.Where(fits.ContainsKey).Select(order => fits[order])
                    .OrderBy(nested => nested.LogVariance).Select(nested => nested.Model).FirstOrDefault(new ArmaModel([], []));
                var fit = new ArmaFit(series, p, q, maxOrder);
                fit.Minimize(start);
                fits[(p, q)] = (fit.Model(), fit._logVariance);
                if ((count * fit._logVariance) + (penalty * (p + q)) is var score && score < lowest)
                {
                    (chosen, lowest) = (fit, score);
                }

                supervision.Reached(fits.Count / Math.Pow(maxOrder + 1, 2));
            }
        }

        chosen.Filter(chosen._best);
        return (chosen.Model(), Sums.MeanSquare(chosen._residuals) > chosen._floor ? chosen._residuals : null);
    }

    /// <summary>Whether 1 + c(1) z + ... has all its roots outside the unit circle, by the Schur-Cohn recursion.</summary>
    internal static bool IsInvertible(double[] coefficients)
    {
        if (coefficients.Length == 0)
        {
            return true;
        }

        var last = coefficients[^1];
        return Math.Abs(last) < 1
            && IsInvertible([.. coefficients[..^1].Select((c, i) => (c - (last * coefficients[^(i + 2)])) / (1 - (last * last)))]);
    }

    private ArmaModel Model() => new(_best[..p], _best[p..]);

    private void Minimize(ArmaModel start)
    {
        double[] initial = [.. start.Autoregressive.Concat(new double[p]).Take(p), .. start.MovingAverage.Concat(new double[q]).Take(q)];
        if (initial.Length == 0)
        {
            Evaluate(initial);
            return;
        }

        var objective = ObjectiveFunction.Gradient(point =>
        {
            var (value, gradient) = Evaluate(point.ToArray());
            return (value, Vector<double>.Build.Dense(gradient));
        });
        try
        {
            new BfgsMinimizer(gradientTolerance: 1e-6, parameterTolerance: 1e-9, functionProgressTolerance: 1e-10, maximumIterations: 60)
                .FindMinimum(objective, Vector<double>.Build.Dense(initial));
        }
        catch (Exception stalled) when (stalled is OptimizationException or ArgumentException)
        {
            // An order that is too large has a flat ridge of equally good fits. The best point seen stands.
        }
    }

    /// <summary>The logarithm of the residual variance, and its gradient from one backward pass.</summary>
    private (double Value, double[] Gradient) Evaluate(double[] coefficients)
    {
        var gradient = new double[p + q];
        if (!coefficients.All(c => Math.Abs(c) < Inadmissible) || !IsInvertible(coefficients[p..]))
        {
            return (Inadmissible, gradient);
        }

        Filter(coefficients);
        var count = series.Length - skipped;
        var variance = Sums.MeanSquare(_residuals.AsSpan(skipped)) + _floor;
        var value = Math.Log(variance);
        if (value < _logVariance)
        {
            (_best, _logVariance) = (coefficients, value);
        }

        for (var t = series.Length - 1; t >= p; t--)
        {
            var sum = t < skipped ? 0 : _residuals[t];
            for (var j = 1; j <= q && t + j < series.Length; j++)
            {
                sum -= coefficients[p + j - 1] * _adjoint[t + j];
            }

            _adjoint[t] = sum;
        }

        for (var i = 0; i < gradient.Length; i++)
        {
            var (lagged, lag) = i < p ? (series, i + 1) : (_residuals, i - p + 1);
            gradient[i] = -2 * Sums.OfProducts(_adjoint.AsSpan(lag), lagged) / count / variance;
        }

        return (value, gradient);
    }

    /// <summary>The first p residuals stay zero, so that a residual keeps the index of its value.</summary>
    private void Filter(double[] coefficients)
    {
        for (var t = p; t < series.Length; t++)
        {
            var residual = series[t];
            for (var i = 1; i <= p; i++)
            {
                residual -= coefficients[i - 1] * series[t - i];
            }

            for (var j = Math.Min(q, t); j >= 1; j--)
            {
                residual -= coefficients[p + j - 1] * _residuals[t - j];
            }

            _residuals[t] = residual;
        }
    }
}
