using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Transforms;

/// <summary>
/// A counter's increase per second, or per reading without times. A fall is an overflow, a restart, a moment's wrong total,
/// or a meter that runs backwards.
/// </summary>
internal sealed class CounterRate
{
    public const double UsualGain = 1.0 / 16;

    // A total that is back within this many readings, or has read 0 ever since, has not restarted.
    private const int LongestDropout = 10;

    // An overflow must give a rate within this factor of the usual one; otherwise the counter has restarted.
    private const double LargestOverflowRate = 3;

    private static readonly double[] RegisterWidths = [1 << 8, 1 << 15, 1 << 16, 1 << 24, 1L << 31, 1L << 32, Math.ScaleB(1, 63), Math.ScaleB(1, 64)];

    private Reading latest = new(double.NaN, 0);
    private Reading beforeFall;
    private int sinceFall = LongestDropout + 1;
    private double usual;
    private double latestRate;
    private bool hasSlipped;
    private bool runsBothWays;
    private PollSpans spans;

    /// <summary>The rate is NaN where the reading gives none, and the result says why.</summary>
    public UpdateResult Add(double total, DateTime? time, double? wrap, out double rate)
    {
        var reading = new Reading(total, time?.Ticks ?? latest.Ticks + TimeSpan.TicksPerSecond);
        rate = double.NaN;
        if (double.IsNaN(latest.Total))
        {
            latest = reading;
            return UpdateResult.Accepted;
        }

        if (reading.Ticks == latest.Ticks && !spans.ExpectsBacklog)
        {
            return UpdateResult.Deferred;
        }

        var (increase, seconds) = Advance(reading, wrap);
        if (seconds < 0 || !double.IsFinite(increase))
        {
            spans.Interrupt();
            return seconds < 0 ? UpdateResult.Rewound : UpdateResult.Restarted;
        }

        rate = spans.Rate(increase, seconds);
        if (double.IsFinite(rate))
        {
            // A leap counts once it has come twice, or the fall back from one absurd total would pass for an overflow.
            var size = Math.Abs(rate);
            var believed = Math.Min(size, Math.Max(latestRate, LargestOverflowRate * usual));
            (usual, latestRate) = (usual > 0 ? usual + (UsualGain * (believed - usual)) : size, size);
        }

        return double.IsNaN(rate) ? UpdateResult.Deferred : rate < 0 ? UpdateResult.Backwards : UpdateResult.Accepted;
    }

    public void Transfer(StateCodec codec)
    {
        (latest, beforeFall, sinceFall, usual) = (codec.Pass(latest), codec.Pass(beforeFall), codec.Pass(sinceFall), codec.Pass(usual));
        latestRate = codec.Layout >= 3 ? codec.Pass(latestRate) : 0;
        if (codec.Layout >= 4 && codec.Enter("spans"))
        {
            (hasSlipped, runsBothWays) = (codec.Flag(hasSlipped), codec.Flag(runsBothWays));
            spans.Transfer(codec);
            codec.Leave();
        }
    }

    private static double WidthAbove(double total) => Array.Find(RegisterWidths, width => width > total);

    /// <summary>The increase is NaN where the counter has restarted or dropped out.</summary>
    private (double Increase, double Seconds) Advance(Reading reading, double? wrap)
    {
        var total = reading.Total;
        sinceFall = Math.Min(sinceFall + 1, LongestDropout + 1);
        var mayComeBack = sinceFall <= LongestDropout;
        var hasDroppedOut = mayComeBack || (latest.Total == 0 && beforeFall.Total > 0);
        var from = hasDroppedOut && total >= beforeFall.Total && total - latest.Total > (beforeFall.Total - latest.Total) / 2 ? beforeFall : latest;
        var (increase, seconds) = (total - from.Total, (reading.Ticks - from.Ticks) / (double)TimeSpan.TicksPerSecond);
        var (isBack, hadSlipped) = (from == beforeFall && mayComeBack, hasSlipped);
        hasSlipped &= increase == 0;
        if (increase < 0)
        {
            // Repeated totals have put off the increase of their polls, so an overflow may be that much larger.
            var largest = LargestOverflowRate * usual * (seconds + spans.Owed);
            var overflowed = increase + (wrap ?? WidthAbove(from.Total));
            var hasOverflowed = overflowed >= 0 && (overflowed <= largest || (wrap is not null && usual == 0));

            // A restart begins near zero. One slip from anywhere else may be a wrong total, but two in a row show a meter that runs both ways.
            hasSlipped = !hasOverflowed && seconds > 0 && (total < 0 || total > Math.Max(from.Total / 2, largest));
            runsBothWays |= hasSlipped && hadSlipped;
            if (hasOverflowed)
            {
                increase = overflowed;
            }
            else if (hasSlipped && runsBothWays && (hadSlipped || -increase <= LargestOverflowRate * largest))
            {
                isBack = true;
            }
            else
            {
                (beforeFall, sinceFall, increase) = (mayComeBack ? beforeFall : latest, mayComeBack ? sinceFall : 0, double.NaN);
            }
        }

        (latest, sinceFall) = (reading, isBack ? LongestDropout + 1 : sinceFall);
        return (mayComeBack && increase == 0 ? double.NaN : increase, seconds);
    }

    private readonly record struct Reading(double Total, long Ticks);
}
