using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Preparation;

/// <summary>
/// The usual size of a residual in each slot of a cycle, relative to the whole cycle. A slot learns from a visit
/// only when the visit is over, so a change cannot explain itself away.
/// </summary>
internal sealed class SeasonalScale
{
    private const int CyclesToLearn = 3;
    private const double CodesPerOctave = 16;

    // A slot remembers so many visits, or so many values where visits are short.
    private const int VisitsRemembered = 16;
    private const int ValuesRemembered = 250;

    // One wild value, in multiples of what is usual, must not spoil a slot.
    private const double LargestSurprise = 4;

    private static readonly double[] Scales = [.. Enumerable.Range(sbyte.MinValue, 256).Select(code => Math.Pow(2, code / CodesPerOctave))];

    private readonly SeasonCalendar calendar;
    private readonly float[] sizes;
    private readonly byte[] visits;
    private State state = new() { Visit = -1, Slot = -1 };

    public SeasonalScale(Extent season, TimeZoneInfo zone)
    {
        calendar = new SeasonCalendar(season, zone);
        sizes = new float[calendar.Slots];
        visits = new byte[calendar.Slots];
    }

    public static double Decode(sbyte code) => Scales[code - sbyte.MinValue];

    /// <summary>Whether the cycle has been seen often enough, or cannot be seen at all.</summary>
    public bool IsKnown => state.Slot < 0 || state.Visits > CyclesToLearn * state.SlotsSeen;

    /// <summary>Moves to the slot of the next value and returns the code of its scale.</summary>
    public sbyte Enter(long index, DateTime? time)
    {
        if (calendar.VisitOf(index, time) is { } visit && visit != state.Visit)
        {
            EndVisit();
            var slot = (int)(visit % calendar.Slots);
            (state.Visit, state.Slot) = (visit, slot);
            state.Code = visits[slot] > 0 && sizes[slot] > 0 ? Encode(sizes[slot] / MeanSize) : 0;
        }

        return (sbyte)state.Code;
    }

    /// <summary>Measures the distance between neighbouring residuals, which a step in the level disturbs only once.</summary>
    public void Observe(double residual)
    {
        var size = Math.Abs(residual - state.Previous);
        state.Previous = residual;
        if (state.Slot < 0 || size == 0)
        {
            return;
        }

        state.Unit = state.Unit > 0 ? state.Unit : size;
        var usual = Math.Max(Math.Max(sizes[state.Slot], MeanSize), state.VisitSum / Math.Max(1, state.VisitCount));
        state.VisitSum += Math.Min(size / state.Unit, usual > 0 ? Math.Min(1e30, LargestSurprise * usual) : 1);
        state.VisitCount++;
    }

    /// <summary>Takes note that residuals are from now on so many times as large in every slot.</summary>
    public void Rescale(double factor) => state.Unit = double.IsNormal(state.Unit * factor) ? state.Unit * factor : state.Unit;

    public void Transfer(StateCodec codec)
    {
        codec.Value(ref state);
        codec.Items<float>(sizes);
        codec.Items<byte>(visits);
    }

    private double MeanSize => state.SlotsSeen > 0 ? state.TotalSize / state.SlotsSeen : 0;

    private static int Encode(double scale) => (int)Math.Clamp(Math.Round(CodesPerOctave * Math.Log2(scale)), sbyte.MinValue, sbyte.MaxValue);

    private void EndVisit()
    {
        if (state.VisitCount == 0)
        {
            return;
        }

        var slot = state.Slot;
        state.Visits++;
        state.SlotsSeen += visits[slot] == 0 ? 1 : 0;
        visits[slot] = (byte)Math.Min(visits[slot] + 1, Math.Max(VisitsRemembered, ValuesRemembered / state.VisitCount));
        var size = (float)(sizes[slot] + (((state.VisitSum / state.VisitCount) - sizes[slot]) / visits[slot]));
        state.TotalSize += (double)size - sizes[slot];
        sizes[slot] = size;
        (state.VisitSum, state.VisitCount) = (0, 0);
    }

    private struct State
    {
        public long Visit;
        public long Visits;
        public double Previous;
        public double Unit;
        public double TotalSize;
        public double VisitSum;
        public int VisitCount;
        public int SlotsSeen;
        public int Slot;
        public int Code;
    }
}
