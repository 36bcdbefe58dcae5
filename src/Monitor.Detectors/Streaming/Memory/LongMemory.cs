using System.Runtime.CompilerServices;
using Monitor.Detectors.Streaming.Alarms;
using Monitor.Detectors.Streaming.Numerics;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Memory;

/// <summary>What a series has done before, over months: the usual range of every gauge. It says whether a reading is a habit, part of an incident, or news.</summary>
internal sealed partial class LongMemory(DetectionSettings settings, SeriesRecord record)
{
    /// <summary>Trouble whose variance is this many times its settled estimate is new trouble.</summary>
    public const double MuchWorse = 4.5;

    /// <summary>Trouble has been repaired once it has not shown for this many values. A series that is younger than this learns its trouble as a habit.</summary>
    public const int LongCalm = 4000;

    /// <summary>Just after time has accepted trouble, and during a creep, it takes this many times its standard deviation to page again.</summary>
    public const double FurtherRise = 1.5;

    /// <summary>An incident that is over within this many values is a burst. It is a habit at once, since longer windows still see trouble that lasts.</summary>
    public const int LongestBurst = 100;

    // The factor on every margin gains this much with each tenfold of the default budget.
    private const double CautionPerDecade = 0.15;
    private const double LeastCaution = 0.6;

    private static readonly int MuchWorseTicks = LogScale.Of((float)MuchWorse) / 2;
    private static readonly int FurtherRiseTicks = LogScale.Of((float)FurtherRise);

    private readonly Entry[] entries = [.. Enumerable.Repeat(new Entry(), settings.Profile == Profile.Returns ? Gauges.OfBlocks.Length : Gauges.All.Length)];
    private ChangeKind openKind;
    private long openedAt;
    private long barelySeenUntil;
    private Aging aging;

    /// <summary>The index at which the latest incident ended.</summary>
    public long EndedAt { get; private set; } = long.MinValue / 2;

    /// <summary>The index from which trouble that only time has accepted counts as repaired, unless it shows again before.</summary>
    public long RepairedAt { get; private set; } = long.MaxValue;

    public ref readonly UsualRange this[Gauge gauge] => ref entries[gauge.Number].Usual;

    /// <summary>Whether a creep that has been learnt is still followed. Until it ends, its gauges need a further rise to be news.</summary>
    public bool IsCreeping { get; set; }

    /// <summary>The budget's factor on every margin.</summary>
    public double Caution =>
        Math.Max(LeastCaution, 1 + (CautionPerDecade * LogScale.Of((float)Budget.OverDefault(settings, record.Clock.Pace)) / LogScale.TicksPerDecade));

    /// <summary>Takes a gauge's reading at an index, and returns by how many ticks it is past its bar. That is 0 or less for no news.</summary>
    /// <param name="gauge">The gauge.</param>
    /// <param name="reading">In ticks.</param>
    /// <param name="index">The latest value that it rests on.</param>
    /// <param name="learns">Whether the reading may be remembered.</param>
    /// <param name="advances">Whether the readings that wait to enter the range move on by a stage.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Add(Gauge gauge, int reading, long index, bool learns, bool advances)
    {
        ref var entry = ref entries[gauge.Number];
        var excess = 0.0;
        if (reading > entry.Usual.Top || index < entry.InvolvedUntil || RepairedAt < long.MaxValue)
        {
            excess = AddUnusual(gauge, ref entry, reading, index, learns);
        }
        else if (learns)
        {
            entry.Usual.Add(reading);
        }

        if (learns && advances)
        {
            entry.Usual.Advance();
        }

        return excess;
    }

    /// <summary>Lets the slowest readings enter when the series has grown a quarter older, and fades every range once in an epoch.</summary>
    public void GrowTo(long age)
    {
        if (aging.IsQuarterOlder(age))
        {
            for (var i = 0; i < entries.Length; i++)
            {
                if (Gauges.All[i].LagsWithAge)
                {
                    entries[i].Usual.Advance();
                }
            }
        }

        if (aging.EndsEpoch(age, record))
        {
            foreach (ref var entry in entries.AsSpan())
            {
                entry.Usual.Fade();
            }
        }
    }

    /// <summary>An incident opens, or supersedes the open one.</summary>
    /// <param name="kind">Its kind.</param>
    /// <param name="direction">Its direction.</param>
    /// <param name="excess">The ticks by which it may be expected to take every gauge beyond the usual, if that is known.</param>
    /// <param name="isHabit">Whether it becomes a habit when it ends.</param>
    public void BeginIncident(ChangeKind kind, ChangeDirection direction, int? excess, bool isHabit)
    {
        (openKind, openedAt) = (kind, record.LatestIndex);
        for (var i = 0; i < entries.Length; i++)
        {
            var gauge = Gauges.All[i];
            ref var entry = ref entries[i];

            // Heavier tails disturb the gauges of the spread. A change of variance disturbs those of the tails, unless their quarters are long.
            if (!gauge.IsTwoSided && (gauge.Direction != direction || (gauge.Kind == ChangeKind.Kurtosis && kind == ChangeKind.Variance && gauge.Length > Gauges.Shape.Length && gauge.View != View.Spikes)))
            {
                End(gauge, ref entry, isAccepted: false);
                continue;
            }

            if (!entry.IsInIncident)
            {
                entry.Usual.BeginIncident();
            }

            (entry.InvolvedUntil, entry.IsHabit) = (long.MaxValue, isHabit);
            entry.Settled = (short)Math.Clamp(entry.Usual.Top + excess ?? LogScale.None, short.MinValue, short.MaxValue);
        }
    }

    /// <summary>The incident ends after a length of values. One that is accepted becomes a habit, which a repair undoes until <see cref="Confirm"/> is called.</summary>
    public void EndIncident(bool isAccepted, long length)
    {
        EndedAt = record.LatestIndex;
        for (var i = 0; i < entries.Length; i++)
        {
            entries[i].IsHabit |= entries[i].IsInIncident && length <= LongestBurst;
            End(Gauges.All[i], ref entries[i], isAccepted);
        }
    }

    /// <summary>A person vouches for what has been accepted, so it stays a habit after a repair.</summary>
    public void Confirm()
    {
        (RepairedAt, barelySeenUntil) = (long.MaxValue, openedAt > 0 ? openedAt + (SeriesRecord.Capacity / 2) : 0);
        foreach (ref var entry in entries.AsSpan())
        {
            entry.Usual.Confirm();
        }
    }

    /// <summary>What only time accepted has been repaired, so it must page if it comes back. The windows may hold it up to the index.</summary>
    public void Revoke(long shownUntil)
    {
        RepairedAt = long.MaxValue;
        for (var i = 0; i < entries.Length; i++)
        {
            ref var entry = ref entries[i];
            if (entry.Usual.IsProvisional)
            {
                entry.Usual.Revoke();
                (entry.InvolvedUntil, entry.IsHabit) = (Math.Max(entry.InvolvedUntil, shownUntil + Gauges.All[i].Reach), false);
            }
        }
    }

    public void Transfer(StateCodec codec)
    {
        (openKind, openedAt, EndedAt, RepairedAt) = (codec.Pass(openKind), codec.Pass(openedAt), codec.Pass(EndedAt), codec.Pass(RepairedAt));
        (aging, barelySeenUntil) = (codec.Pass(aging), codec.Pass(barelySeenUntil));
        for (var i = 0; i < entries.Length; i++)
        {
            if (codec.Enter(Gauges.All[i].Key))
            {
                ref var entry = ref entries[i];
                (entry.Usual, entry.InvolvedUntil) = (codec.Pass(entry.Usual), codec.Pass(entry.InvolvedUntil));
                (entry.Settled, entry.IsHabit) = (codec.Pass(entry.Settled), codec.Flag(entry.IsHabit));
                codec.Leave();
            }
        }
    }

    private void End(Gauge gauge, ref Entry entry, bool isAccepted)
    {
        if (!entry.IsInIncident)
        {
            return;
        }

        // What a change of variance did to the gauges of the tails is no trouble of theirs.
        var isProvisional = isAccepted && !entry.IsHabit && (gauge.Kind == ChangeKind.Variance || openKind == ChangeKind.Kurtosis);
        RepairedAt = isProvisional ? record.LatestIndex + LongCalm : RepairedAt;
        (entry.InvolvedUntil, entry.IsHabit) = (record.LatestIndex + gauge.Reach, entry.IsHabit || isAccepted);
        if (entry.IsHabit)
        {
            entry.Usual.Accept(isProvisional);
        }
    }

    private double AddUnusual(Gauge gauge, ref Entry entry, int reading, long index, bool learns)
    {
        ref var usual = ref entry.Usual;
        var isInvolved = index < entry.InvolvedUntil;
        if (entry.IsInIncident && index - openedAt <= gauge.Length + gauge.Reach && gauge.Kind == openKind)
        {
            entry.Settled = (short)Math.Max(entry.Settled, reading);
        }

        // After an incident, a window that still holds it is no news.
        var mayAlarm = reading > usual.Top && usual.Entered >= 2 && (entry.IsInIncident || !isInvolved);
        var excess = mayAlarm ? reading - Bar(gauge, entry, index) : 0;
        RepairedAt = RepairedAt < long.MaxValue && usual.IsOfProvisional(reading) ? index + LongCalm : RepairedAt;
        if (!learns)
        {
            return excess;
        }

        if (isInvolved && !entry.IsInIncident && entry.IsHabit)
        {
            usual.Raise(reading);
        }
        else if (isInvolved)
        {
            usual.AddFromIncident(reading);
        }

        if (reading <= usual.Top || !isInvolved)
        {
            usual.Add(reading);
        }

        return excess;
    }

    private double Bar(Gauge gauge, in Entry entry, long index)
    {
        var margin = Caution * gauge.MarginIn(settings.Margins).Over(entry.Usual, gauge.Length);
        var (top, isOfTails) = (entry.Usual.Top, gauge.Kind == ChangeKind.Kurtosis);
        if (entry.IsInIncident && gauge.Kind == openKind)
        {
            return Math.Max(top + margin, entry.Settled + Math.Max(margin, MuchWorseTicks));
        }

        if (entry.IsInIncident)
        {
            return Math.Max(top, entry.Settled) + Math.Max(margin, isOfTails ? 0 : FurtherRiseTicks);
        }

        if (isOfTails)
        {
            return top + Math.Max(margin, entry.Usual.IsProvisional ? 2 * MuchWorseTicks : 0);
        }

        // A person may accept a change before the windows have seen its whole range.
        if (index < barelySeenUntil && entry.IsHabit)
        {
            return top + Math.Max(margin, MuchWorseTicks);
        }

        // Trouble that only time has accepted widens the range, which must not hide a last rise from the long windows.
        var isRise = gauge.Direction == ChangeDirection.Up;
        var isLong = gauge.Window > Contexts.RecentWindow && !gauge.LagsWithAge;
        margin = isRise && isLong && entry.Usual.IsProvisional ? Math.Min(margin, FurtherRiseTicks) : margin;

        // The first steps of a creep return at once. If trouble that has just returned comes back and lasts, the long windows find it.
        var hasJustReturned = isRise && gauge.Window <= Contexts.RecentWindow && openKind == ChangeKind.Variance && index - SeriesRecord.Capacity < entry.InvolvedUntil;

        // The top of a gauge that lags is far behind a creep, so it waits for trouble that is much worse.
        var isUnrepaired = hasJustReturned || (isRise && IsCreeping) || (entry.Usual.IsProvisional && index - LongCalm < entry.InvolvedUntil);
        return top + Math.Max(margin, !isUnrepaired ? 0 : gauge.LagsWithAge ? MuchWorseTicks : FurtherRiseTicks);
    }

    /// <summary>What is remembered of one gauge.</summary>
    private struct Entry()
    {
        /// <summary>Readings before this index hold an incident.</summary>
        public long InvolvedUntil = long.MinValue;

        public UsualRange Usual = new();

        /// <summary>What it read while the open incident settled.</summary>
        public short Settled;

        /// <summary>Whether its latest incident is, or will be, a habit.</summary>
        public bool IsHabit;

        public readonly bool IsInIncident => InvolvedUntil == long.MaxValue;
    }
}
