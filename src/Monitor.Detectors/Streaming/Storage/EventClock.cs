using System.Runtime.CompilerServices;

namespace Monitor.Detectors.Streaming.Storage;

/// <summary>How much of its own time a series has seen. It follows the median of three times, which one absurd time cannot move.</summary>
internal struct EventClock
{
    /// <summary>In ticks.</summary>
    public const long HalfYear = 182 * TimeSpan.TicksPerDay;

    // Older pace fades, but slowly enough that nights and weekends stay in the average.
    private const double PaceMemory = 1 << 24;

    // A step back of more values than this is a clock that was reset, not disorder.
    private const double MostDisorder = 64;

    // Until a pace is known, no gap can be called too long. The longest until then is judged afterwards.
    private const double StepsToTrust = 32;

    private long seen;
    private long previous;
    private long beforePrevious;
    private long now;
    private double paceTicks;
    private double paceSteps;
    private double longestEarlyGap;

    /// <summary>The ticks that have passed.</summary>
    public double Elapsed { get; private set; }

    /// <summary>The mean ticks from value to value, or 0 while that is unknown.</summary>
    public readonly double Pace => paceTicks > 0 ? paceTicks / paceSteps : 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Advance(long ticks)
    {
        var median = Math.Max(Math.Min(previous, beforePrevious), Math.Min(Math.Max(previous, beforePrevious), ticks));
        (beforePrevious, previous) = (previous, ticks);
        double gap = median - now;
        if (++seen > 3 && gap >= 0 && gap <= Elapsed && paceSteps is >= StepsToTrust and < PaceMemory - 1)
        {
            (Elapsed, paceTicks, paceSteps) = (Elapsed + gap, paceTicks + gap, paceSteps + 1);
        }
        else if (seen > 3)
        {
            Pass(gap);
        }

        now = median;
    }

    public void Transfer(StateCodec codec)
    {
        (seen, previous, beforePrevious, now) = (codec.Pass(seen), codec.Pass(previous), codec.Pass(beforePrevious), codec.Pass(now));
        (paceTicks, paceSteps, Elapsed) = (codec.Pass(paceTicks), codec.Pass(paceSteps), codec.Pass(Elapsed));
        longestEarlyGap = codec.Layout >= 2 ? codec.Pass(longestEarlyGap) : 0;
    }

    /// <summary>Takes any gap but an ordinary one.</summary>
    private void Pass(double gap)
    {
        if (gap < 0 && -gap > MostDisorder * Pace)
        {
            return;
        }

        // A gap at most doubles the age of the series, so that a run of absurd times does little harm either.
        gap = paceSteps >= StepsToTrust && Elapsed > 0 ? Math.Min(gap, Elapsed) : gap;
        Elapsed += gap;
        paceTicks += gap;
        if (paceSteps < StepsToTrust)
        {
            longestEarlyGap = Math.Max(longestEarlyGap, gap);

            // Readings from before a clock was set leave one gap of decades.
            var rest = Elapsed - longestEarlyGap;
            var excess = paceSteps == StepsToTrust - 1 && rest > 0 ? Math.Max(0, longestEarlyGap - rest) : 0;
            (Elapsed, paceTicks) = (Elapsed - excess, paceTicks - excess);
        }

        if (++paceSteps >= PaceMemory)
        {
            (paceTicks, paceSteps) = (paceTicks / 2, paceSteps / 2);
        }
    }
}
