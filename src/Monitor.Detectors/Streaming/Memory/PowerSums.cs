using System.Runtime.CompilerServices;

namespace Monitor.Detectors.Streaming.Memory;

/// <summary>The count of some numbers, and the sums of their first four powers.</summary>
internal readonly record struct PowerSums(double Count, double First, double Second, double Third, double Fourth)
{
    /// <summary>The kurtosis about their mean. NaN if they are all equal, as far as the sums can tell.</summary>
    public double Kurtosis
    {
        get
        {
            var mean = First / Count;
            var second = Second - (mean * First);
            var fourth = Fourth - (4 * mean * Third) + (6 * mean * mean * Second) - (3 * mean * mean * mean * First);
            return second > 1e-6 * Second ? Count * (fourth / second) / second : double.NaN;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PowerSums operator +(PowerSums a, PowerSums b) => new(a.Count + b.Count, a.First + b.First, a.Second + b.Second, a.Third + b.Third, a.Fourth + b.Fourth);
}
