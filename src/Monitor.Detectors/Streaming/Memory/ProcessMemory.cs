using System.Runtime.CompilerServices;
using Monitor.Detectors.Streaming.Alarms;
using Monitor.Detectors.Streaming.Numerics;
using Monitor.Detectors.Streaming.Scale;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Memory;

/// <summary>The long memory of a process: the usual range of its spread, in several views and over several windows.</summary>
internal sealed class ProcessMemory(DetectionSettings settings, SeriesRecord record) : LongMemory(settings, record, Steadiness.After(0))
{
    // What a younger series does for the first time is likelier a habit than a fault, and is learnt at once.
    private const int Youth = 4000;

    private const int ShortestCalm = 120;

    // A long flatline takes the rank detectors' baseline with it, so every gauge watches for so many values after one.
    private const int UnrankedAfterGap = 320;

    // The factor on every margin gains this much with each tenfold of the default budget.
    private const double CautionPerDecade = 0.15;
    private const double LeastCaution = 0.6;

    // A level is new once so many blocks in a row lie outside the known ones, by half their range and by so many steps.
    private const int BlocksAtNewLevel = 3;
    private const int StepsToNewLevel = 3;

    private readonly GaugeBank gauges = new();
    private readonly bool watchesLevel = settings.Paging.Kinds.Contains(ChangeKind.Level);

    // The default budget gives the same at any pace.
    private readonly double? fixedCaution = settings.FalseAlarmEvery is null ? CautionAt(settings, 0) : null;
    private LocalClock clock = new(settings.TimeZone);
    private WindowSums sums;
    private Contexts contexts;
    private SpikeOnset spikes;
    private bool isSpiking;
    private double unit;
    private double origin;
    private float resolution = float.MaxValue;
    private int pending;
    private int blocksOutside;
    private long resumedAt;
    private long nextAging;
    private long fadedAt;
    private long foundAt = -1;
    private (double, double, long)? newLevel;

    public override double VarianceRatio =>
        gauges[Gauge.Plain].Entered > 0 && Gauge.All[Gauge.Plain].Read(sums) is { } reading ? Math.Pow(2, 2 * (reading - gauges[Gauge.Plain].Typical) / LogScale.TicksPerOctave) : double.NaN;

    public override (double Usual, double Present, long Since)? NewLevel => pending == 0 ? newLevel : null;

    private long Age => sums.Blocks * Block.Length;

    public override bool Add()
    {
        if (++pending < Block.Length)
        {
            return false;
        }

        pending = 0;
        return AddBlock(Record.LatestValues, Record.LatestIndex);
    }

    public override void Resume() => (pending, resumedAt) = (-Block.StepLags, Record.LatestIndex);

    public override Novelty Read(in Novelty found) => found.View == View.Spikes ? found : Describe(found.Gauge, found.Usual);

    /// <summary>A change that lasts still reads a sampling error inside the usual range now and then.</summary>
    public override bool Lasts(in Novelty found) => pending == 0 && (found.View == View.Spikes
        ? spikes.LatestAt == Record.LatestIndex
        : Gauge.All[found.Gauge].Read(sums) > found.Usual - Math.Min(gauges[found.Gauge].Width / 3, LogScale.TicksPerNeper / Math.Sqrt(found.Length)));

    public override bool HasJustEnded(in Novelty found) =>
        found.View != View.Spikes && Gauge.All[found.Gauge].ReadLatestQuarter(sums) < found.Usual - (gauges[found.Gauge].Width / 3);

    public override int CalmAfter(in Novelty found) => Math.Max(ShortestCalm, found.View == View.Spikes ? 3 * found.Length : found.Length);

    public override SpreadHistory? ToHistory()
    {
        if (gauges[Gauge.Plain].Entered == 0)
        {
            return null;
        }

        var (spreads, roots, finest) = (new double[Record.Held], new float[Record.Held / Block.Length], resolution);
        var (blocks, shown) = (0, Gauge.All[Gauge.Plain].Length / Block.Length);
        Span<double> values = stackalloc double[Record.Held];
        Record.CopyValues(values);
        Array.Fill(spreads, double.NaN);
        for (var last = Record.FirstIndex + Block.StepLags + Block.Length - 1 + ((Record.Held - Block.StepLags) % Block.Length); last < Record.Count; last += Block.Length)
        {
            roots[blocks++] = Block.Of(Record, values[..(int)(last + 1 - Record.FirstIndex)], last, long.MaxValue, unit, ref finest).Roughness;
            if (blocks >= shown)
            {
                spreads.AsSpan((int)(last + 1 - Record.FirstIndex) - Block.Length, Block.Length).Fill(unit * Block.DeviationOf(View.Roughness, roots[(blocks - shown)..blocks].Average()));
            }
        }

        double Edge(double ticks) => unit * Block.DeviationOf(View.Roughness, LogScale.ToNumber(ticks / 2));
        return new SpreadHistory(spreads, gauges[Gauge.PlainFall].Entered > 0 ? Edge(-gauges[Gauge.PlainFall].Top) : 0, Edge(gauges[Gauge.Plain].Top));
    }

    public override void BeginIncident(ChangeKind kind, ChangeDirection direction, int excess)
    {
        base.BeginIncident(kind, direction, excess);
        isSpiking = Open is null;

        // Trouble that shows in a quiet mode is no worse for showing in the loud one later.
        var isInContext = foundAt == Record.LatestIndex && Found.View is (View.ForLevel or View.ForTimeOfDay or View.ForRecentPast);
        if (Open is null)
        {
            gauges.EndIncident(Record.LatestIndex, isAccepted: false);
        }
        else
        {
            gauges.BeginIncident(direction, Record.LatestIndex, isInContext ? excess : null, isYoung: Age < Youth && !IsMuted);
        }
    }

    public override void EndIncident(bool isAccepted)
    {
        base.EndIncident(isAccepted);
        gauges.EndIncident(Record.LatestIndex, isAccepted);
        spikes.Restart(isAccepted || (isSpiking && Age < Youth));
        isSpiking = false;
        if (isAccepted)
        {
            contexts.ForgetThePast();
        }
    }

    public override void Confirm() => gauges.Confirm();

    public override void Transfer(StateCodec codec)
    {
        base.Transfer(codec);
        (unit, origin, resolution, pending) = (codec.Pass(unit), codec.Pass(origin), codec.Pass(resolution), codec.Pass(pending));
        (blocksOutside, resumedAt, nextAging, fadedAt) = (codec.Pass(blocksOutside), codec.Pass(resumedAt), codec.Pass(nextAging), codec.Pass(fadedAt));
        sums.Transfer(codec);
        contexts.Transfer(codec);
        gauges.Transfer(codec);
        spikes.Transfer(codec);
        isSpiking = codec.Flag(isSpiking);
    }

    protected override void Recall(long from, long to, double unit)
    {
        (this.unit, origin, resumedAt) = (unit, Record.ValueAt(from), from);
        if (to - from > 1 && (float)(Math.Abs(Record.ValueAt(from + 1) - origin) / unit) is > 0 and < float.MaxValue and var firstStep)
        {
            resolution = firstStep;
        }

        Span<double> values = stackalloc double[Record.Held];
        Record.CopyValues(values);
        var last = from + Block.StepLags + Block.Length - 1;
        for (; last < to; last += Block.Length)
        {
            AddBlock(values[..(int)(last + 1 - Record.FirstIndex)], last);
        }

        pending = (int)(to - 1 - (last - Block.Length));
    }

    private static double CautionAt(DetectionSettings settings, double pace) =>
        Math.Max(LeastCaution, 1 + (CautionPerDecade * LogScale.Of((float)Budget.OverDefault(settings, pace)) / LogScale.TicksPerDecade));

    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool AddBlock(ReadOnlySpan<double> values, long last)
    {
        var block = Block.Of(Record, values, last, Math.Max(resumedAt, Record.FirstIndex), unit, ref resolution);
        var (level, isCalm) = ((float)RoughQuantiles.Clamp((block.Level - origin) / unit, -1e15, 1e15), Open is null && !IsMuted);
        newLevel = watchesLevel ? FindNewLevel(level, block) : null;
        var moved = sums.Add(contexts.Compare(block, level, Record.TimeAt(last) is { } time ? clock.ToLocal(time.Ticks) : null, isCalm));
        if (moved > Contexts.RecentWindow && isCalm && last - gauges.EndedAt > WindowSums.Length(Contexts.RecentWindow))
        {
            contexts.FollowRecentPast(sums);
        }

        var caution = fixedCaution ?? CautionAt(Settings, Record.Clock.Pace);
        var isRanked = IsSteady && (resumedAt == Since || last - resumedAt >= UnrankedAfterGap);
        var gauge = gauges.Add(sums, moved, new GaugeBank.Moment(last, isRanked, !IsMuted, caution, Block.AtRest(resolution), resumedAt));
        var hasSpikes = spikes.Add(block.Spike, last, !IsMuted, Math.Max(1, caution)) && Open != ChangeDirection.Up && !isSpiking && IsSteady && !HasGrownRougher();
        GrowOlder(moved);
        Found = gauge >= 0 ? Describe(gauge, gauges[gauge].Top) : hasSpikes ? spikes.Describe(last, unit) : Found;
        foundAt = gauge >= 0 ? last : foundAt;
        return gauge >= 0 || hasSpikes;
    }

    /// <summary>A wider spread brings larger spikes too.</summary>
    private bool HasGrownRougher() => 2 * LogScale.Of(sums.Lowest(View.Roughness, 1)) > gauges[Gauge.Plain].Typical + (gauges[Gauge.Plain].Width / 3);

    private void GrowOlder(int moved)
    {
        if (sums.Blocks >= nextAging)
        {
            nextAging = sums.Blocks + 1 + (sums.Blocks / 4);
            gauges.Age();
            if (!isSpiking)
            {
                spikes.Age();
            }
        }

        if (moved > Contexts.RecentWindow && Age - fadedAt >= Epoch)
        {
            fadedAt = Age;
            gauges.Fade();
            spikes.Fade();
        }
    }

    private (double, double, long)? FindNewLevel(float level, in Block block)
    {
        if (contexts.KnownLevels is not var (lowest, highest))
        {
            return null;
        }

        var nearest = Math.Clamp(level, lowest, highest);
        blocksOutside = Math.Abs(level - nearest) > Math.Max((highest - lowest) / 2, StepsToNewLevel * block.Step * block.Step) ? blocksOutside + 1 : 0;
        return blocksOutside == BlocksAtNewLevel ? (origin + (nearest * unit), block.Level, Math.Max(Record.FirstIndex, Record.Count - (BlocksAtNewLevel * Block.Length))) : null;
    }

    private Novelty Describe(int number, int usual)
    {
        var gauge = Gauge.All[number];
        var view = gauge.HasContext ? View.Step : gauge.View;
        var deviation = unit * Block.DeviationOf(view, sums.Mean(view, gauge.Window));
        return new Novelty(number, gauge.View, gauge.Direction, gauge.Length, usual, (gauge.Read(sums) ?? usual) - usual, deviation);
    }
}
