using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Memory;

/// <summary>Reads layouts 2 and 3, which hold the gauges of the spread by their positions.</summary>
internal sealed partial class LongMemory
{
    /// <summary>The gauges in the order of those layouts.</summary>
    public static Gauge[] EarlierGauges { get; } = [.. Gauges.OfSpread[..17], Gauges.Creep];

    public void ReadEarlierLayout(StateCodec codec, Aging ages)
    {
        Span<UsualRange> ranges = stackalloc UsualRange[EarlierGauges.Length];
        Span<short> settled = stackalloc short[ranges.Length];
        codec.Items(ranges);
        codec.Items(settled);
        var (direction, isOpen, isHabit) = (codec.Pass(ChangeDirection.Up), codec.Flag(false), codec.Flag(false));
        (openedAt, EndedAt, RepairedAt, aging) = (codec.Pass(0L), codec.Pass(0L), codec.Pass(0L), ages);
        for (var i = 0; i < ranges.Length; i++)
        {
            var gauge = EarlierGauges[i];
            var until = gauge.Direction != direction ? long.MinValue : isOpen ? long.MaxValue : EndedAt + gauge.Reach;
            entries[gauge.Number] = new Entry { Usual = ranges[i], Settled = settled[i], IsHabit = isHabit, InvolvedUntil = until };
        }
    }
}
