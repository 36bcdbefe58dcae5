using Monitor.Detectors.Streaming.Numerics;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Diagnosis;

/// <summary>Tells a level on its way, by whatever path, from a wider scatter: its residuals follow each other, and turn back once at most.</summary>
internal static class TrendTest
{
    // Out and back is a dip in the level. A third excursion makes it a swing, which is variance.
    private const int MostExcursions = 2;

    // In standard deviations.
    private const double BeyondNoise = 2.5;

    // The standard errors of correlation that a settled stretch may show.
    private const double StillErrors = 1.5;

    /// <summary>Whether correlation between neighbours explains the residuals better than chance does, by Schwarz's criterion (1978).</summary>
    public static bool IsUnderWay(ReadOnlySpan<double> residuals)
    {
        var pairs = residuals.Length - 1;
        var correlation = FixedOrderSums.Dot(residuals[1..], residuals) / Math.Sqrt(FixedOrderSums.Dot(residuals[1..], residuals[1..]) * FixedOrderSums.Dot(residuals[..pairs], residuals));
        return correlation > 0 && -pairs * Math.Log(1 - Math.Min(1, correlation * correlation)) > Math.Log(residuals.Length) + 2
            && Excursions(residuals) <= MostExcursions;
    }

    /// <summary>The first position from which the residuals no longer trend, by von Neumann's ratio (1941); at least <paramref name="fewest"/> are left.</summary>
    public static int? Settled(ReadOnlySpan<double> residuals, int start, int fewest)
    {
        int? settled = null;
        var (mean, squares, steps) = (residuals[^1], 0.0, 0.0);
        for (var i = residuals.Length - 2; i >= start; i--)
        {
            var (count, distance) = (residuals.Length - i, residuals[i] - mean);
            mean += distance / count;
            squares += distance * (residuals[i] - mean);
            steps += (residuals[i + 1] - residuals[i]) * (residuals[i + 1] - residuals[i]);
            var correlation = 1 - (steps / (2 * squares));
            settled = count >= fewest && !(correlation > StillErrors / Math.Sqrt(count)) ? i : settled;
        }

        return settled;
    }

    /// <summary>The net move of the latest values over the length of their path, taken in eight equal stretches. It is 1 for a ramp, and near 0 for a swing.</summary>
    public static double ShareOneWay(SeriesRecord record, int count)
    {
        Span<double> values = stackalloc double[Math.Min(count, record.Held)];
        record.CopyValues(values);
        var (length, net, path) = (values.Length / 8, 0.0, 0.0);
        for (var end = values.Length; end >= 2 * length && length > 0; end -= length)
        {
            var move = 0.0;
            for (var i = end - length; i < end; i++)
            {
                move += (values[i] - values[i - length]) / length;
            }

            (net, path) = (net + move, path + Math.Abs(move));
        }

        return Math.Abs(net) / path;
    }

    /// <summary>How often the residuals go far out, on each side in turn.</summary>
    private static int Excursions(ReadOnlySpan<double> residuals)
    {
        var (far, side, count) = (Math.Max(BeyondNoise, Math.Sqrt(FixedOrderSums.Dot(residuals, residuals) / residuals.Length) / 2), 0, 0);
        foreach (var residual in residuals)
        {
            if (Math.Abs(residual) > far && Math.Sign(residual) != side)
            {
                (side, count) = (Math.Sign(residual), count + 1);
            }
        }

        return count;
    }
}
