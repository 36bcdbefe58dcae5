using System.Numerics;
using System.Runtime.CompilerServices;
using Monitor.Detectors.Streaming.Numerics;

namespace Monitor.Detectors.Streaming.Diagnosis;

/// <summary>The likelihood ratio of a candidate distribution against the reference, for every start of the change from the latest value back.</summary>
/// <param name="density">What the sizes were put into bins by.</param>
/// <param name="bins">The bin of each value.</param>
/// <param name="reference">The distribution before the change.</param>
/// <param name="room">For a number for each bin.</param>
[SkipLocalsInit]
internal readonly ref struct StartScan(SizeDensity density, ReadOnlySpan<short> bins, Spread reference, Span<double> room)
{
    /// <summary>A log-likelihood this far behind the best adds nothing to a sum.</summary>
    public const double Negligible = 9;

    // The scan stops once the evidence against a start is this large.
    private const double Hopeless = 25;

    // The evidence is looked at once in this many values, which are summed side by side.
    private const int Stride = 4;

    private readonly ReadOnlySpan<short> bins = bins;
    private readonly Span<double> room = room;
    private readonly int highest = Highest(bins);
    private readonly double ofReference = SizeDensity.LogOfActivity(reference);
    private readonly double ofLowest = density.LogOfLowest(reference);

    /// <summary>The largest log-likelihood ratio of any start.</summary>
    public double Peak(Spread candidate)
    {
        var gains = Gains(candidate);
        var (rest, sum, peak) = (bins.Length, 0.0, double.MinValue);
        for (; rest >= Stride && sum > peak - Hopeless; rest -= Stride)
        {
            var four = bins.Slice(rest - Stride, Stride);
            var one = gains[four[3]];
            var two = one + gains[four[2]];
            var three = two + gains[four[1]];
            var all = three + gains[four[0]];
            (peak, sum) = (double.MaxNative(peak, sum + double.MaxNative(double.MaxNative(one, two), double.MaxNative(three, all))), sum + all);
        }

        for (var isHopeful = sum > peak - Hopeless; rest > 0 && isHopeful;)
        {
            peak = double.MaxNative(peak, sum += gains[bins[--rest]]);
        }

        return peak;
    }

    /// <summary>Adds each start's ratio, times exp(offset), to its cell. It goes as far back as <see cref="Peak"/> does. The cells need room for a vector after the last.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void AddRatios(Spread candidate, double offset, Span<double> starts)
    {
        var gains = Gains(candidate);
        Span<double> sums = stackalloc double[bins.Length + Vector<double>.Count];
        var (rest, sum, peak) = (bins.Length, offset, double.MinValue);
        for (; rest >= Stride && sum > peak - Hopeless; rest -= Stride)
        {
            var four = bins.Slice(rest - Stride, Stride);
            var ofFour = sums.Slice(rest - Stride, Stride);
            var one = ofFour[3] = sum + gains[four[3]];
            var two = ofFour[2] = one + gains[four[2]];
            var three = ofFour[1] = two + gains[four[1]];
            sum = ofFour[0] = three + gains[four[0]];
            peak = double.MaxNative(peak, double.MaxNative(double.MaxNative(one, two), double.MaxNative(three, sum)));
        }

        for (var isHopeful = sum > peak - Hopeless; rest > 0 && isHopeful; sums[rest] = sum)
        {
            sum += gains[bins[--rest]];
        }

        sums[bins.Length..].Fill(-Negligible);
        for (; rest < bins.Length; rest += Vector<double>.Count)
        {
            var logs = Vector.Create<double>(sums[rest..]);
            var ratios = QuickExp.Of(logs) & Vector.AsVectorDouble(Vector.GreaterThan(logs, Vector.Create(-Negligible)));
            (Vector.Create<double>(starts[rest..]) + ratios).CopyTo(starts[rest..]);
        }
    }

    private static int Highest(ReadOnlySpan<short> bins)
    {
        var highest = 0;
        foreach (var bin in bins)
        {
            highest = Math.Max(highest, bin);
        }

        return highest;
    }

    /// <summary>The log-likelihood ratio of a value in each bin that is used.</summary>
    private ReadOnlySpan<double> Gains(Spread candidate)
    {
        var after = SizeDensity.Logs(candidate);
        var before = SizeDensity.Logs(reference);
        var ofActivity = Vector.Create(SizeDensity.LogOfActivity(candidate) - ofReference);
        for (var bin = density.Lowest / Vector<double>.Count * Vector<double>.Count; bin <= highest; bin += Vector<double>.Count)
        {
            (Vector.Create(after[bin..]) - Vector.Create(before[bin..]) + ofActivity).CopyTo(room[bin..]);
        }

        room[density.Lowest] = density.LogOfLowest(candidate) - ofLowest;
        return room;
    }
}
