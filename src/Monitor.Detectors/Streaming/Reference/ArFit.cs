using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Monitor.Detectors.Streaming.Numerics;

namespace Monitor.Detectors.Streaming.Reference;

/// <summary>
/// Fits the autoregression by least squares on values cleaned of spikes. Forward selection adds predictors while they earn their place
/// by the Bayesian information criterion (Schwarz, 1978).
/// </summary>
[SkipLocalsInit]
internal static class ArFit
{
    private const int Target = Predictors.Count;
    private const int Columns = Predictors.Count + 1;

    // On top of BIC's log n, because each step picks the best of several predictors.
    private const double SelectionPenalty = 3;

    // The first values of a piece have too little past to say anything about the weights.
    private const int Unexplained = 3;

    private const double SpikeDeviations = 4;

    // What is left of a predictor below this share is rounding error.
    private const double Collinear = 1e-13;

    public static ArModel Fit(RegimeWindow window)
    {
        var (_, low, high) = RoughQuantiles.Bounds(window.Values);
        var unit = high - low;
        if (unit == 0)
        {
            return default;
        }

        var largestMove = 2.5 * RoughQuantiles.Move(window.Values, 0.9);
        Span<double> products = stackalloc double[Columns * Columns];
        Span<double> cleaned = stackalloc double[Predictors.Lags + window.Count];
        Span<double> fast = stackalloc double[cleaned.Length];
        Span<double> slow = stackalloc double[cleaned.Length];
        var rows = 0;
        products.Clear();
        foreach (var piece in window.Pieces)
        {
            if (piece.Length > Unexplained)
            {
                // The filter starts from a flat past too.
                var clean = cleaned[..(Predictors.Lags + piece.Length)];
                Clean(window.Values[piece.Range], largestMove, low, high, clean[Predictors.Lags..]);
                clean[..Predictors.Lags].Fill(clean[Predictors.Lags]);
                AddProducts(clean[Unexplained..], fast, slow, products);
                rows += piece.Length - Unexplained;
            }
        }

        return Select(products, rows, unit);
    }

    private static void Clean(ReadOnlySpan<double> values, double largestMove, double low, double high, Span<double> clean)
    {
        for (var i = 0; i < values.Length; i++)
        {
            var (value, before, after) = (values[i], values[i > 0 ? i - 1 : 2], values[i + 1 < values.Length ? i + 1 : i - 2]);
            if (Math.Abs(value - before) > largestMove && Math.Abs(value - after) > largestMove)
            {
                value = RoughQuantiles.MedianOfThree(before, after, value);
            }

            clean[i] = RoughQuantiles.Clamp(value, low, high) / (high - low);
        }
    }

    private static void AddProducts(Span<double> clean, Span<double> fast, Span<double> slow, Span<double> products)
    {
        var (fastMean, slowMean) = (clean[0], clean[0]);
        for (var i = 0; i < clean.Length; i++)
        {
            fast[i] = fastMean = ((1 - Predictors.FastGain) * fastMean) + (Predictors.FastGain * clean[i]);
            slow[i] = slowMean = ((1 - Predictors.SlowGain) * slowMean) + (Predictors.SlowGain * clean[i]);
        }

        Span<double> own = stackalloc double[Columns * Columns];
        for (var a = Target; a >= 0; a--)
        {
            var ofLags = own.Slice(a * Columns, Predictors.Lags);
            if (a + 1 >= Predictors.Lags)
            {
                DotWithLags(Column(a, clean, fast, slow), clean, ofLags);
            }

            for (var b = a; b >= 0; b--)
            {
                // A pair of lags shares all but one product with the pair one step further back.
                var product = own[(a * Columns) + b] = a + 1 < Predictors.Lags
                    ? own[((a + 1) * Columns) + b + 1] + (clean[^(a + 2)] * clean[^(b + 2)]) - (clean[Predictors.Lags - 2 - a] * clean[Predictors.Lags - 2 - b])
                    : b < Predictors.Lags ? ofLags[b] : FixedOrderSums.Dot(Column(a, clean, fast, slow), Column(b, clean, fast, slow));
                products[(b * Columns) + a] = products[(a * Columns) + b] += product;
            }
        }
    }

    private static void DotWithLags(ReadOnlySpan<double> column, ReadOnlySpan<double> clean, Span<double> byLag)
    {
        for (var four = 0; four < Predictors.Lags; four += 4)
        {
            var first = Math.Min(four, Predictors.Lags - 4);
            FixedOrderSums.FourDots(column, clean[first..]).CopyTo(byLag[first..]);
        }

        // The longest lag begins first.
        byLag.Reverse();
    }

    private static Span<double> Column(int column, Span<double> clean, Span<double> fast, Span<double> slow)
    {
        var rows = clean.Length - Predictors.Lags;
        return column switch
        {
            Target => clean[Predictors.Lags..],
            < Predictors.Lags => clean.Slice(Predictors.Lags - 1 - column, rows),
            _ => (column == Predictors.Lags ? fast : slow).Slice(Predictors.Lags - 1, rows),
        };
    }

    private static ArModel Select(Span<double> products, int rows, double unit)
    {
        var floor = Collinear * products[^1];
        var worthwhile = 1 - Math.Exp(-(Math.Log(rows) + SelectionPenalty) / rows);
        var chosen = 0;
        for (var count = 1; 4 * count <= rows && products[^1] > floor; count++)
        {
            var (best, bestGain) = (-1, worthwhile * products[^1]);
            for (var j = 0; j < Target; j++)
            {
                var (own, shared) = (products[(j * Columns) + j], products[(j * Columns) + Target]);
                if ((chosen & (1 << j)) == 0 && own > floor && shared * shared / own > bestGain)
                {
                    (best, bestGain) = (j, shared * shared / own);
                }
            }

            if (best < 0)
            {
                break;
            }

            Eliminate(products, best);
            chosen |= 1 << best;
        }

        Span<double> weights = stackalloc double[Predictors.Count];
        for (var j = 0; j < Target; j++)
        {
            weights[j] = (chosen & (1 << j)) == 0 ? 0 : products[(j * Columns) + Target];
        }

        return chosen == 0 ? default : new ArModel(new Predictors(weights), SpikeDeviations * unit * Math.Sqrt(Math.Max(floor, products[^1]) / rows));
    }

    /// <summary>A Gauss-Jordan step. The last column then holds the chosen predictors' weights, and the last cell what is unexplained.</summary>
    private static void Eliminate(Span<double> products, int pivot)
    {
        var pivotRow = products.Slice(pivot * Columns, Columns);
        var diagonal = pivotRow[pivot];
        foreach (ref var cell in pivotRow)
        {
            cell /= diagonal;
        }

        for (var row = 0; row < Columns; row++)
        {
            var factor = row == pivot ? 0 : products[(row * Columns) + pivot];
            for (var column = 0; column < Columns; column++)
            {
                products[(row * Columns) + column] -= factor * pivotRow[column];
            }
        }
    }
}
