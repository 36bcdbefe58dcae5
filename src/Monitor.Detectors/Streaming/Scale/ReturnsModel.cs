using System.Runtime.CompilerServices;
using MathNet.Numerics.Distributions;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Scale;

/// <summary>
/// All that is special to market returns: their volatility clusters while all is well, and they have no level to shift.
/// For a process it changes nothing.
/// </summary>
internal sealed class ReturnsModel(Profile profile)
{
    // The baseline of returns moves with the market: about four years of daily values.
    private const int LongestRefitInterval = 1000;

    // Storms have a power tail: the log of their size grows with the square of z. Fitted to simulations of GARCH(1,1).
    private const double StormTail = 0.04;
    private const double StormOnset = 9.5;

    // Heavy tails feed rare storms further. Fitted likewise, with Student's t in place of normal shocks.
    private const double UsualHeaviness = 1.35;
    private const double HeavyTail = 0.25;
    private const double HeavyOnset = 6;

    // A few small returns in a row are no news, and commoner than any smooth model says.
    private const int ShortestLull = 64;

    // The baseline is a median, which varies this much more than a mean.
    private const double MedianCost = Math.PI / 2;

    /// <summary>The size of a usual return. Whole numbers keep moving sums free of accumulated rounding.</summary>
    public const int UnitSize = 1024;

    private readonly bool isActive = profile == Profile.Returns;
    private GarchForecast forecast;
    private VolatilityClustering clustering;
    private double sizePerReturn;
    private int baselineLength;

    public bool HasLevel => !isActive;

    /// <summary>Whether any stretch differs in shape from the long history, because that mixes calm and storm.</summary>
    public bool MixesScales => isActive;

    /// <summary>The standard deviation of the log of the volatility while all is well.</summary>
    public double Wandering => isActive ? clustering.Strength : 0;

    public int LimitRefitInterval(int interval) => isActive ? LongestRefitInterval : interval;

    /// <summary>Returns are full of earlier swings that are no change, so only the stretch that raised an alarm may explain it.</summary>
    public int LimitReach(int recent) => isActive ? recent : SeriesRecord.Capacity;

    /// <summary>The quickest detector gets most of the budget. On returns that is the ratio, the only one that sees past the forecast.</summary>
    public double BudgetWeight(double onProcess, double onReturns) => isActive ? onReturns : onProcess;

    /// <summary>Divides a residual by the spread that was forecast for it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Standardise(double measured) => isActive ? forecast.Standardise(measured) : measured;

    public void RestartForecast() => forecast = new GarchForecast(clustering.Relative);

    /// <summary>Ranks follow the forecast, so the moving ratios take a return's own size. Null for a process.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int? SizeOf(double measured) =>
        isActive ? (int)double.MinNative(Math.Abs(measured) * sizePerReturn, VolatilityClustering.LargestSize * UnitSize) : null;

    /// <summary>Takes the baseline of the moving ratios from a regime's residuals, of which so many are new.</summary>
    public void Learn(ReadOnlySpan<double> measured, long fresh)
    {
        if (isActive)
        {
            baselineLength = measured.Length;
            sizePerReturn = UnitSize / VolatilityClustering.UsualSize(measured);
            clustering.Learn(measured, fresh);
        }
    }

    /// <summary>What the mean size of so many returns leaves once in <paramref name="runLength"/> values, in usual sizes. Null for a process.</summary>
    public (double Lowest, double Highest)? UsualRange(int length, double runLength)
    {
        if (!isActive)
        {
            return null;
        }

        var ofBaseline = VolatilityClustering.LogVariance(clustering.Strength, Math.Max(1, baselineLength));
        var deviation = Math.Sqrt(VolatilityClustering.LogVariance(clustering.Strength, length) + (MedianCost * ofBaseline));

        // An excursion beyond the bound lasts about this many values and alarms once. A storm outlasts a short window.
        var excursion = Math.Max(4 + (length / 4.0), clustering.Presence * VolatilityClustering.Memory / 2);
        var z = -Normal.InvCDF(0, 1, Math.Min(0.01, excursion / runLength));
        var storm = (z * deviation) + (StormTail * clustering.Relative * ((z * z) - StormOnset))
            + (HeavyTail * clustering.Presence * Math.Log(Math.Max(1, sizePerReturn / UnitSize / UsualHeaviness)) * Math.Max(0, (z * z) - HeavyOnset));

        // Lulls have the tail of a gamma distribution, here by its cube root.
        var lull = length < ShortestLull ? 0 : 1 - (deviation * deviation / 9) - (z * deviation / 3);
        return (lull * lull * lull, Math.Exp(storm));
    }

    public void TransferForecast(StateCodec codec) => forecast.Transfer(codec);

    public void TransferFit(StateCodec codec)
    {
        (sizePerReturn, baselineLength) = (codec.Pass(sizePerReturn), codec.Pass(baselineLength));
        clustering.Transfer(codec);
    }
}
