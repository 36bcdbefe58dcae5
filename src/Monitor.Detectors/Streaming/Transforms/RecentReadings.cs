using System.Numerics;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Transforms;

/// <summary>
/// Fingerprints of the latest readings, which tell a block that is sent again from a clock that was set back:
/// both go back in time, but only the first brings the same values at the same times.
/// </summary>
internal sealed class RecentReadings
{
    private const int Remembered = 512;

    private readonly ushort[] prints = new ushort[Remembered];
    private long count;

    // The times at which the two latest halves of the memory began.
    private long halfBegan;
    private long horizon;

    // How many readings in a row have come again, and the time of the last.
    private int resent;
    private long resentAt;

    public void Add(double value, long ticks)
    {
        if (count % (Remembered / 2) == 0)
        {
            (horizon, halfBegan) = (count == 0 ? ticks : halfBegan, ticks);
        }

        (prints[count++ % Remembered], resent) = (PrintOf(value, ticks), 0);
    }

    /// <summary>Takes a reading that is older than the latest. Once two have matched, the rest of their block counts too, even where a value was revised.</summary>
    public bool IsResent(double value, long ticks)
    {
        var isResent = (resent >= 2 && ticks >= resentAt) || prints.AsSpan(0, (int)Math.Min(count, Remembered)).Contains(PrintOf(value, ticks));
        (resent, resentAt) = (isResent ? Math.Min(resent + 1, 2) : 0, ticks);
        return isResent;
    }

    /// <summary>Whether a time is so old that its reading may have been forgotten.</summary>
    public bool MayHaveForgotten(long ticks) => ticks < horizon;

    public void Transfer(StateCodec codec)
    {
        (count, halfBegan, horizon, resent, resentAt) = (Math.Max(0, codec.Pass(count)), codec.Pass(halfBegan), codec.Pass(horizon), codec.Pass(resent), codec.Pass(resentAt));
        codec.Items(prints.AsSpan(0, (int)Math.Min(count, Remembered)));
    }

    private static ushort PrintOf(double value, long ticks) => (ushort)BitOperations.Crc32C(BitOperations.Crc32C(0, (ulong)ticks), BitConverter.DoubleToUInt64Bits(value));
}
