using System.Runtime.CompilerServices;
using Monitor.Detectors.Streaming.Numerics;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Memory;

/// <summary>The usual range of every gauge, and what each reading means: a habit, part of an incident, or news.</summary>
internal sealed class GaugeBank
{
    private const int FewestStretches = 2;

    // The level explains a spread that it has shown to halve the scatter of, where that is twice the scatter of steady noise.
    private const int FewestToExplain = 20;
    private const double LeastScatterToExplain = 0.22 * LogScale.TicksPerNeper;

    // Trouble that was accepted for lasting has been repaired once it has not shown for so many values.
    private const int CalmOfRepair = 4000;

    private static readonly int[] FirstOfWindow = [.. Enumerable.Range(0, WindowSums.Windows + 1).Select(window => Gauge.All.Count(gauge => gauge.Window < window))];

    private readonly UsualRange[] usual = [.. Gauge.All.Select(_ => new UsualRange())];

    // What each gauge read while the open incident settled.
    private readonly short[] settled = new short[Gauge.All.Length];

    private ChangeDirection direction;
    private bool isOpen;
    private bool isHabit;
    private long openedAt;
    private long endedAt = long.MinValue / 2;
    private long repairedAt = long.MaxValue;

    /// <summary>The index at which the latest incident ended.</summary>
    public long EndedAt => endedAt;

    public ref readonly UsualRange this[int gauge] => ref usual[gauge];

    /// <summary>Reads the gauges of the windows that have moved, and returns the one furthest past its bar, or -1.</summary>
    public int Add(in WindowSums sums, int moved, in Moment moment)
    {
        var (best, bestExcess) = (-1, 0.0);
        var ranges = usual.AsSpan(0, FirstOfWindow[moved]);
        for (var i = 0; i < ranges.Length; i++)
        {
            var gauge = Gauge.All[i];
            var quarters = sums.Blocks >> gauge.Window;
            if (quarters < WindowSums.Quarters || gauge.Read(sums) is not { } reading)
            {
                continue;
            }

            var isOfIncident = gauge.Direction == direction && (isOpen || moment.Index - endedAt < gauge.Reach);
            if (isOfIncident && isOpen && moment.Index - openedAt <= gauge.Length + gauge.Reach)
            {
                settled[i] = (short)Math.Max(settled[i], reading);
            }

            if (reading > ranges[i].Top && MayAlarm(gauge, i, isOfIncident, sums, moment) && reading - Bar(i, isOfIncident, moment.Caution) is var excess && excess > bestExcess)
            {
                (best, bestExcess) = (i, excess);
            }

            if (moment.Learns)
            {
                Learn(ref ranges[i], reading, isOfIncident, advances: !gauge.LagsWithAge && quarters % 2 == 0);
            }

            if (repairedAt < long.MaxValue && ranges[i].IsOfProvisional(reading))
            {
                repairedAt = moment.Index + CalmOfRepair;
            }
        }

        if (moment.Index >= repairedAt && !isOpen)
        {
            // Nobody vouched for it, so it must page if it comes back.
            for (var i = 0; i < usual.Length; i++)
            {
                usual[i].Revoke();
            }

            repairedAt = long.MaxValue;
        }

        return best;
    }

    /// <summary>The series has grown a quarter older.</summary>
    public void Age()
    {
        for (var i = 0; i < usual.Length; i++)
        {
            if (Gauge.All[i].LagsWithAge)
            {
                usual[i].Advance();
            }
        }
    }

    public void Fade()
    {
        for (var i = 0; i < usual.Length; i++)
        {
            usual[i].Fade();
        }
    }

    /// <summary>An incident opens at the index, and may be expected to take every gauge so many ticks beyond the usual. It becomes a habit at its end if the series is young.</summary>
    public void BeginIncident(ChangeDirection way, long index, int? excess, bool isYoung)
    {
        for (var i = 0; i < usual.Length; i++)
        {
            if (Gauge.All[i].Direction == way && !(isOpen && direction == way))
            {
                usual[i].BeginIncident();
            }

            settled[i] = (short)Math.Clamp(usual[i].Top + excess ?? LogScale.None, short.MinValue, short.MaxValue);
        }

        (direction, isOpen, isHabit, openedAt) = (way, true, isYoung, index);
    }

    public void EndIncident(long index, bool isAccepted)
    {
        if (!isOpen)
        {
            return;
        }

        var isProvisional = isAccepted && !isHabit;
        (isOpen, isHabit, endedAt, repairedAt) = (false, isHabit || isAccepted, index, isProvisional ? index + CalmOfRepair : repairedAt);
        for (var i = 0; isHabit && i < usual.Length; i++)
        {
            if (Gauge.All[i].Direction == direction)
            {
                usual[i].Accept(isProvisional);
            }
        }
    }

    public void Confirm()
    {
        repairedAt = long.MaxValue;
        for (var i = 0; i < usual.Length; i++)
        {
            usual[i].Confirm();
        }
    }

    public void Transfer(StateCodec codec)
    {
        codec.Items<UsualRange>(usual);
        codec.Items<short>(settled);
        (direction, isOpen, isHabit, openedAt, endedAt) = (codec.Pass(direction), codec.Flag(isOpen), codec.Flag(isHabit), codec.Pass(openedAt), codec.Pass(endedAt));
        codec.Value(ref repairedAt);
    }

    private bool MayAlarm(Gauge gauge, int number, bool isOfIncident, in WindowSums sums, in Moment moment)
    {
        // A series at rest is a flatline's business, as is a window that still holds the start of one. A lull within a rise is no fall.
        var isLull = gauge.Direction == ChangeDirection.Down
            && (sums.Lowest(View.Step, gauge.Window) <= 1.05f * moment.AtRest || moment.Index - moment.ResumedAt <= gauge.Length || (isOpen && direction == ChangeDirection.Up));
        return usual[number].Entered >= FewestStretches && (gauge.WatchesSteadySeries || !moment.IsRanked) && (isOpen || !isOfIncident) && !isLull
            && !IsExplained(gauge, sums);
    }

    /// <summary>The plain views and those in context check each other.</summary>
    private bool IsExplained(Gauge gauge, in WindowSums sums)
    {
        ref readonly UsualRange plain = ref usual[Gauge.Plain], ofLevel = ref usual[Gauge.OfLevel];
        if (gauge.View == View.ForRecentPast)
        {
            // The end of a lull is no trouble.
            return Gauge.All[Gauge.Plain].Read(sums) < plain.Typical;
        }

        // Noise that follows the level sets a record with each new level.
        var followsLevel = ofLevel.Entered > FewestToExplain && plain.Scatter > LeastScatterToExplain && ofLevel.Scatter < plain.Scatter / 2;
        return followsLevel && gauge is { Direction: ChangeDirection.Up, View: View.Step or View.Roughness }
            && 2 * LogScale.Of(sums.Mean(View.ForLevel, gauge.Window)) < (ofLevel.Top + ofLevel.Typical) / 2;
    }

    private double Bar(int number, bool isOfIncident, double caution)
    {
        var gauge = Gauge.All[number];
        var margin = caution * gauge.Margin.Over(usual[number], gauge.Length);
        return Math.Max(usual[number].Top + margin, isOfIncident ? settled[number] + Math.Max(LongMemory.MuchWorseTicks, margin) : double.MinValue);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Learn(ref UsualRange range, int reading, bool isOfIncident, bool advances)
    {
        if (isOfIncident && !isOpen && isHabit)
        {
            range.Raise(reading);
        }
        else if (isOfIncident)
        {
            range.AddFromIncident(reading);
        }

        if (reading <= range.Top || !isOfIncident)
        {
            range.Add(reading);
        }

        if (advances)
        {
            range.Advance();
        }
    }

    /// <summary>The circumstances of a block.</summary>
    /// <param name="Index">Its last index.</param>
    /// <param name="IsRanked">Whether the rank detectors are watching.</param>
    /// <param name="Learns">Whether its readings may be remembered.</param>
    /// <param name="Caution">The budget's factor on every margin.</param>
    /// <param name="AtRest">What a view reads for a series that does not move.</param>
    /// <param name="ResumedAt">The index at which the latest flatline ended.</param>
    public readonly record struct Moment(long Index, bool IsRanked, bool Learns, double Caution, float AtRest, long ResumedAt);
}
