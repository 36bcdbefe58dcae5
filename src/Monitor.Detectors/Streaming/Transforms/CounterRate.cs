using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Transforms;

/// <summary>A counter's increase per second, or per reading without times. A fall is an overflow, a restart, or a moment's wrong total.</summary>
internal struct CounterRate()
{
    // A total that is back within so many readings, or has read 0 ever since, has not restarted.
    private const int LongestDropout = 10;

    // An overflow must give a rate within this factor of the usual one; otherwise the counter has restarted.
    private const double LargestOverflowRate = 3;
    private const double UsualGain = 1.0 / 16;

    private static readonly double[] RegisterWidths = [1 << 8, 1 << 15, 1 << 16, 1 << 24, 1L << 31, 1L << 32, Math.ScaleB(1, 63), Math.ScaleB(1, 64)];

    private Reading latest = new(double.NaN, 0);
    private Reading beforeFall;
    private int sinceFall = LongestDropout + 1;
    private double usual;
    private double latestRate;

    /// <summary>NaN where the reading gives no rate.</summary>
    public double Add(double total, DateTime? time, double? wrap)
    {
        var reading = new Reading(total, time?.Ticks ?? latest.Ticks + TimeSpan.TicksPerSecond);
        if (reading.Ticks == latest.Ticks && !double.IsNaN(latest.Total))
        {
            // The next reading's rate covers this one's increase too.
            return double.NaN;
        }

        sinceFall = Math.Min(sinceFall + 1, LongestDropout + 1);
        var mayComeBack = sinceFall <= LongestDropout;
        var hasDroppedOut = mayComeBack || (latest.Total == 0 && beforeFall.Total > 0);
        var from = hasDroppedOut && total >= beforeFall.Total && total - latest.Total > (beforeFall.Total - latest.Total) / 2 ? beforeFall : latest;
        var (increase, seconds) = (total - from.Total, (reading.Ticks - from.Ticks) / (double)TimeSpan.TicksPerSecond);
        if (increase < 0)
        {
            increase += wrap ?? WidthAbove(from.Total);
            if (increase < 0 || (increase > LargestOverflowRate * usual * seconds && (wrap is null || usual > 0)))
            {
                (beforeFall, sinceFall, increase) = (mayComeBack ? beforeFall : latest, mayComeBack ? sinceFall : 0, double.NaN);
            }
        }

        (latest, sinceFall) = (reading, from == beforeFall && mayComeBack ? LongestDropout + 1 : sinceFall);
        var rate = seconds > 0 && !(mayComeBack && increase == 0) ? increase / seconds : double.NaN;
        if (double.IsFinite(rate))
        {
            // A leap counts once it has come twice, or the fall back from one absurd total would pass for an overflow.
            var believed = Math.Min(rate, Math.Max(latestRate, LargestOverflowRate * usual));
            (usual, latestRate) = (usual > 0 ? usual + (UsualGain * (believed - usual)) : rate, rate);
        }

        return rate;
    }

    public void Transfer(StateCodec codec)
    {
        (latest, beforeFall, sinceFall, usual) = (codec.Pass(latest), codec.Pass(beforeFall), codec.Pass(sinceFall), codec.Pass(usual));
        latestRate = codec.Layout >= 3 ? codec.Pass(latestRate) : 0;
    }

    private static double WidthAbove(double total) => Array.Find(RegisterWidths, width => width > total);

    private readonly record struct Reading(double Total, long Ticks);
}
