using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Scale;

/// <summary>
/// The usual size of a residual in each slot of a cycle, relative to the whole cycle. A slot learns from a visit
/// only when the visit is over, so a change cannot explain itself away. The idea is the periodic component of Andersen and Bollerslev (1997).
/// </summary>
internal sealed class SeasonalScale
{
    private const int CyclesToLearn = 3;

    // A slot remembers this many visits, or a count of values where visits are short.
    private const int VisitsRemembered = 16;
    private const int ValuesRemembered = 250;

    // One wild value, in multiples of what is usual, must not spoil a slot.
    private const double LargestSurprise = 4;

    private readonly SeasonCalendar calendar;
    private readonly float[] sizes;
    private readonly byte[] visits;
    private long visit = -1;
    private long visitsSoFar;
    private int slot = -1;
    private int slotsSeen;
    private int code;
    private double previous;
    private double unit;
    private double totalSize;
    private double visitSum;
    private int visitCount;

    public SeasonalScale(Extent season, TimeZoneInfo zone)
    {
        calendar = new SeasonCalendar(season, zone);
        sizes = new float[calendar.Slots];
        visits = new byte[calendar.Slots];
    }

    /// <summary>Whether the cycle has been seen often enough, or cannot be seen at all.</summary>
    public bool IsKnown => slot < 0 || visitsSoFar > CyclesToLearn * slotsSeen;

    /// <summary>The scale of the present slot.</summary>
    public double Scale => ScaleCode.Decode((sbyte)code);

    /// <summary>Moves to the slot of the next value and returns the code of its scale.</summary>
    public sbyte Enter(long index, DateTime? time)
    {
        if (calendar.VisitOf(index, time) is { } entered && entered != visit)
        {
            EndVisit();
            (visit, slot) = (entered, (int)(entered % calendar.Slots));
            code = visits[slot] > 0 && sizes[slot] > 0 ? ScaleCode.Encode(sizes[slot] / MeanSize) : 0;
        }

        return (sbyte)code;
    }

    /// <summary>Measures the distance between neighbouring residuals, which a step in the level disturbs only once.</summary>
    /// <param name="residual">The latest residual, before it is scaled.</param>
    /// <param name="isOutdated">Whether the slot should forget all but its latest few visits.</param>
    public void Observe(double residual, bool isOutdated)
    {
        var size = Math.Abs(residual - previous);
        previous = residual;
        if (slot < 0 || size == 0)
        {
            return;
        }

        visits[slot] = isOutdated ? Math.Min(visits[slot], (byte)CyclesToLearn) : visits[slot];
        unit = unit > 0 ? unit : size;
        var usual = Math.Max(Math.Max(sizes[slot], MeanSize), visitSum / Math.Max(1, visitCount));
        visitSum += Math.Min(size / unit, usual > 0 ? Math.Min(1e30, LargestSurprise * usual) : 1);
        visitCount++;
    }

    /// <summary>Takes note that residuals are from now on <paramref name="factor"/> times as large in every slot.</summary>
    public void Rescale(double factor) => unit = double.IsNormal(unit * factor) ? unit * factor : unit;

    public void Transfer(StateCodec codec)
    {
        (visit, visitsSoFar, visitCount, slotsSeen) = (codec.Pass(visit), codec.Pass(visitsSoFar), codec.Pass(visitCount), codec.Pass(slotsSeen));
        (previous, unit, totalSize, visitSum) = (codec.Pass(previous), codec.Pass(unit), codec.Pass(totalSize), codec.Pass(visitSum));
        (slot, code) = (codec.Pass(slot), codec.Pass(code));
        codec.Items<float>(sizes);
        codec.Items<byte>(visits);
    }

    private double MeanSize => slotsSeen > 0 ? totalSize / slotsSeen : 0;

    private void EndVisit()
    {
        if (visitCount == 0)
        {
            return;
        }

        visitsSoFar++;
        slotsSeen += visits[slot] == 0 ? 1 : 0;
        visits[slot] = (byte)Math.Min(visits[slot] + 1, Math.Max(VisitsRemembered, ValuesRemembered / visitCount));
        var size = (float)(sizes[slot] + (((visitSum / visitCount) - sizes[slot]) / visits[slot]));
        totalSize += (double)size - sizes[slot];
        sizes[slot] = size;
        (visitSum, visitCount) = (0, 0);
    }
}
