using System.Runtime.CompilerServices;

namespace Monitor.Detectors.Streaming.Storage;

/// <summary>
/// The times of the retained values, in no space while they are evenly spaced and in four bytes each otherwise.
/// A step is kept to about eight significant digits; what the latest longer steps have beyond that is kept on the side.
/// </summary>
internal struct TimeRing()
{
    private const int Missing = int.MinValue;
    private const int HasRemainder = 16;
    private const int ExponentMask = 15;
    private const int MantissaShift = 5;
    private const long MantissaLimit = 1L << 26;
    private const int MostRemainders = 32;

    private Ring<int> steps = new(SeriesRecord.Capacity);
    private Ring<long> remainders = new(MostRemainders);
    private long latest = -1;
    private long evenTicks;
    private int evenStep;

    public readonly bool HasTimes => latest >= 0;

    /// <summary>Adds a time after <paramref name="held"/> earlier ones.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(DateTime? time, int held)
    {
        var step = Missing;
        if (time is { Ticks: var ticks })
        {
            var gap = HasTimes ? ticks - latest : 0;
            step = gap == evenTicks && evenStep != Missing ? evenStep : Encode(gap);
            latest = ticks;
        }

        if (steps.Count > 0 || step != evenStep)
        {
            AddUneven(step, held);
        }
    }

    public readonly DateTime? Ago(int age)
    {
        var (ticks, remaindersUsed) = (latest, 0);
        for (var i = 0; i < age; i++)
        {
            ticks -= Gap(i, ref remaindersUsed);
        }

        return Step(age) == Missing ? null : ToTime(ticks);
    }

    /// <summary>The latest times, oldest first. A value without a time gets its neighbour's.</summary>
    public readonly DateTime[] Latest(int count)
    {
        var times = new DateTime[count];
        var (ticks, remaindersUsed) = (latest, 0);
        for (var age = 0; age < count; age++)
        {
            times[count - 1 - age] = ToTime(ticks);
            ticks -= Gap(age, ref remaindersUsed);
        }

        return times;
    }

    /// <summary>The gaps before the times from an age on, to about eight digits.</summary>
    public readonly void CopyGaps(int age, Span<long> gaps)
    {
        for (var i = 0; i < gaps.Length; i++)
        {
            gaps[i] = Decode(Step(age + i));
        }
    }

    public void Transfer(StateCodec codec)
    {
        codec.Value(ref latest);
        codec.Value(ref evenTicks);
        codec.Value(ref evenStep);
        steps.Transfer(codec);
        remainders.Transfer(codec);
    }

    private static DateTime ToTime(long ticks) => new(Math.Clamp(ticks, 0, DateTime.MaxValue.Ticks), DateTimeKind.Utc);

    private static long Decode(int step)
    {
        long gap = step == Missing ? 0 : step >> MantissaShift;
        for (var exponent = step & ExponentMask; exponent > 0; exponent--)
        {
            gap *= 10;
        }

        return gap;
    }

    private int Encode(long gap)
    {
        var (mantissa, exponent) = (gap, 0);
        for (; Math.Abs(mantissa) >= MantissaLimit; exponent++)
        {
            mantissa /= 10;
        }

        var step = ((int)mantissa << MantissaShift) | exponent;
        var remainder = gap - Decode(step);
        if (remainder == 0)
        {
            return step;
        }

        remainders.Add(remainder);
        return step | HasRemainder;
    }

    private void AddUneven(int step, int held)
    {
        // The step to the first value means nothing, so the second value still sets the even spacing.
        if (held == 0 || (held == 1 && step != Missing && evenStep != Missing && (step & HasRemainder) == 0))
        {
            (evenStep, evenTicks) = (step, Decode(step));
            return;
        }

        while (steps.Count < held)
        {
            steps.Add(evenStep);
        }

        steps.Add(step);
    }

    private readonly int Step(int age) => steps.Count > 0 ? steps.Ago(age) : evenStep;

    private readonly long Gap(int age, ref int remaindersUsed)
    {
        var step = Step(age);
        var isExtended = (step & HasRemainder) != 0 && remaindersUsed < remainders.Count;
        return Decode(step) + (isExtended ? remainders.Ago(remaindersUsed++) : 0);
    }
}
