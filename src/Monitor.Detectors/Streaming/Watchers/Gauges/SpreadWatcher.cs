using Monitor.Detectors.Streaming.Diagnosis;
using Monitor.Detectors.Streaming.Memory;
using Monitor.Detectors.Streaming.Numerics;
using Monitor.Detectors.Streaming.Regimes;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Watchers;

/// <summary>Compares the spread of a process, in several views and over several windows, with all that it has shown.</summary>
internal sealed partial class SpreadWatcher(DetectionSettings settings, SeriesRecord record, CurrentRegime regime, LongMemory memory, TailWatcher tails, LevelWatcher level, Mode mode)
    : BlockWatcher(record, mode, Block.Length)
{
    private const int ShortestCalm = 120;

    // The level explains a spread once it has been seen to halve its scatter, where that is twice the scatter of steady noise.
    private const int FewestToExplain = 20;
    private const double LeastScatterToExplain = 0.22 * LogScale.TicksPerNeper;

    private const int BlocksAtNewLevel = 3;

    private static readonly int[] GaugesUpToWindow = [.. Enumerable.Range(0, WindowSums.Windows + 1).Select(window => Gauges.OfSpread.Count(gauge => gauge.Window < window))];

    private SpreadViews views = new(settings.TimeZone);
    private Creep creep;
    private Gauge? alarmed;
    private int blocksOutside;

    public override string Name => "spread";

    public override bool IsGrowing => creep.IsGrowing(Record.Count, Mode.Since);

    /// <summary>Whether the series has been rougher than is typical throughout the plain gauge's window.</summary>
    public bool HasGrownRougher => 2 * LogScale.Of(Sums.Lowest(View.Roughness, Gauges.Plain.Window)) > memory[Gauges.Plain].Typical + (memory[Gauges.Plain].Width / 3);

    private ref readonly WindowSums Sums => ref views.Sums;

    public override void Start(Past past)
    {
        views.Start(Record, past.From, past.Unit, regime.Baseline.Ties.Step);
        base.Start(past);
    }

    public override Finding? Look()
    {
        var found = base.Look();
        if (Own is { } finding)
        {
            // A change that lasts still reads a sampling error inside the usual range now and then.
            var gauge = GaugeOf(finding);
            var slack = Math.Min(memory[gauge].Width / 3, LogScale.TicksPerNeper / Math.Sqrt(gauge.Length));
            Follow(finding, creep.Follow(Sums, Record.Count) | gauge.Read(Sums) > finding.Found.Usual - slack, Math.Max(ShortestCalm, gauge.Length));
        }

        blocksOutside = level.IsWanted && views.LevelLeft is not null ? blocksOutside + 1 : 0;
        if (found is null && blocksOutside == BlocksAtNewLevel && !regime.IsRanking && level.Open is null)
        {
            return level.Take(Math.Max(Record.FirstIndex, Record.Count - (BlocksAtNewLevel * Block.Length)), views.LevelLeft!.Value, views.Latest.Level, DetectorKinds.Memory);
        }

        return found;
    }

    public override Estimate Measure(GaugeFinding finding, ChangeEvent change)
    {
        var gauge = GaugeOf(finding);
        var now = Read(gauge, gauge.HasContext ? (int)memory[gauge].Typical : finding.Found.Usual);
        var isRise = now.Direction == ChangeDirection.Up;
        var times = $"{Wording.Figure(LogScale.ToNumber(isRise ? now.Excess : -now.Excess))} times";
        var (window, past) = (Wording.Latest(Record, gauge.Length), PastOf(finding));
        var explanation = gauge.View switch
        {
            View.Swing => $"it swings within {Wording.Latest(Record, Block.SwingLag)} by {times} the most of {past}",
            View.SlowSwing => $"it swings within {Wording.Latest(Record, Block.SlowSwingLag)} by {times} the most of {past}",
            View.ForLevel => $"for this level, at least {times} its usual spread, and more than in any {window} of {past}",
            View.ForTimeOfDay => $"for this time of day, at least {times} its usual spread, and more than in any {window} of {past}",
            View.ForRecentPast => $"it has grown rougher within {window}, by at least {times}, which is the quickest rise of {past}",
            _ => $"{times} the {(isRise ? "roughest" : "calmest")} {window} of {past}",
        };
        return OfVariance(change, now, explanation, hasInterval: true);
    }

    public override bool ShowsNow(GaugeFinding finding)
    {
        var gauge = GaugeOf(finding);
        return gauge.Read(Sums) > finding.Found.Usual && !(gauge.ReadQuarter(Sums, 0) < finding.Found.Usual - (memory[gauge].Width / 3));
    }

    public override bool Covers(GaugeFinding finding, Finding other, in Estimate ofOther)
    {
        if (other.Kind == ChangeKind.Kurtosis)
        {
            // A rise disturbs the short gauges of the tails. Against a long one, the robust gauge says whether more than a few values have grown.
            var isDisturbed = other is GaugeFinding { Found: var found } && (found.View == View.Spikes || found.Length <= Gauges.Shape.Length);
            var isRough = Gauges.Plain.Read(Sums) > (memory[Gauges.Plain].Top + memory[Gauges.Plain].Typical) / 2 && Record.Count - finding.LastBeyond <= Block.Length;
            return finding.Direction == ChangeDirection.Up && (isDisturbed || isRough);
        }

        // The ranks see each step of a creep as a change of its own.
        return creep.IsUnderWay && other.Direction == finding.Direction && other is not GaugeFinding && ofOther.Factor < LongMemory.FurtherRise * LongMemory.FurtherRise;
    }

    public override void Opened(Finding finding)
    {
        base.Opened(finding);
        if (finding.HasSize)
        {
            creep = finding == Own && finding.Direction == ChangeDirection.Up ? creep.Begin(Sums, memory[Gauges.Creep], Own.Found.Gauge == Gauges.Creep.Key ? 0 : settings.Margins.Creep.Least, Record.Count) : default;
        }
    }

    public override void Ended(Finding finding, ResolveReason reason)
    {
        base.Ended(finding, reason);
        creep = finding.HasSize && finding.IsClosed && reason != ResolveReason.Superseded ? default : creep;
        if (finding.HasSize && reason == ResolveReason.Accepted)
        {
            views.ForgetThePast();
        }
    }

    public override SeriesStatus Describe(SeriesStatus status) => memory[Gauges.Plain].Entered > 0 && !Mode.IsStuck && Gauges.Plain.Read(Sums) is { } reading
        ? status with { VarianceRatio = Comparison.Figure(LogScale.ToNumber(2 * (reading - memory[Gauges.Plain].Typical))) }
        : status;

    public override SeriesHistory Describe(SeriesHistory history)
    {
        ref readonly UsualRange rises = ref memory[Gauges.Plain], falls = ref memory[Gauges.PlainFall];
        return rises.Entered == 0 ? history : history with
        {
            Spread = new SpreadHistory(views.PlainDeviations(Record), falls.Entered > 0 ? views.DeviationAt(-falls.Top) : 0, views.DeviationAt(rises.Top)),
        };
    }

    protected override void TransferReadings(StateCodec codec)
    {
        base.TransferReadings(codec);
        views.TransferUnits(codec);
        views.TransferSums(codec);
        (creep, blocksOutside) = (creep.Transfer(codec), codec.Pass(blocksOutside));
    }

    protected override bool Add(ReadOnlySpan<double> values, long last)
    {
        var first = Math.Max(Math.Max(Mode.ResumedAt, Mode.Since), Record.FirstIndex);
        var moved = views.Add(Record, values, last, first, Mode.IsCalm || last < Record.LatestIndex, memory.EndedAt);
        var (learns, furthest) = (Mode.MayLearn, 0.0);
        alarmed = null;
        foreach (var gauge in Gauges.OfSpread.AsSpan(0, GaugesUpToWindow[moved]))
        {
            var quarters = Sums.Blocks >> gauge.Window;
            if (quarters >= WindowSums.Quarters && gauge.Read(Sums) is { } reading
                && memory.Add(gauge, reading, last, learns, advances: !gauge.LagsWithAge && quarters % 2 == 0) is var excess && excess > furthest && MayAlarm(gauge, last))
            {
                (alarmed, furthest) = (gauge, excess);
            }
        }

        memory.GrowTo(Sums.Blocks * Block.Length);
        return alarmed is not null;
    }

    protected override Finding? Explain()
    {
        var found = Read(alarmed!, memory[alarmed!].Top);
        var start = ChangeLocator.Locate(Record, found, Math.Max(Mode.Since, Mode.Trouble?.Start ?? 0));
        return NoveltyCheck.Of(Record, regime.Baseline, found, start, alarmed!.Reach, tails.HasSpikes) switch
        {
            ChangeKind.Variance => Find(ChangeKind.Variance, found, start, DetectorKinds.Memory),
            ChangeKind.Kurtosis => tails.FindSpikes(start),
            _ => null,
        };
    }

    private static Gauge GaugeOf(GaugeFinding finding) => Gauges.WithKey(finding.Found.Gauge) ?? Gauges.Plain;

    private bool MayAlarm(Gauge gauge, long last)
    {
        // A steady series leaves its falls and its changes in context to the ranks, which are quicker there.
        // A long flatline takes their baseline with it, so every gauge watches for a while after one.
        var isRanked = Mode.IsRanked && last - Mode.ResumedAt >= WindowSums.Length(Contexts.RecentWindow);
        if (gauge.Direction == ChangeDirection.Up)
        {
            return !(isRanked && gauge.HasContext) && Record.Repeats < Block.Length && !IsExplained(gauge);
        }

        // A series at rest is a flatline's business, as is a window that still holds the start of one.
        // A lull within a rise, or just after one, is no fall.
        var isAtRest = Sums.Lowest(View.Step, gauge.Window) <= 1.05f * views.AtRest || last - Mode.ResumedAt <= gauge.Length;
        var isLull = Mode.Trouble?.Direction == ChangeDirection.Up || last - memory.EndedAt <= 2 * gauge.Length;

        // A quiet spell that is a little longer than earlier ones, and no deeper, is left to the long window.
        var isNoDeeper = gauge.Window <= Contexts.RecentWindow && Gauges.PlainFall.Read(Sums) < memory[Gauges.PlainFall].Top;
        return !isRanked && !isAtRest && !isLull && !isNoDeeper;
    }

    /// <summary>The plain views and those in context check each other.</summary>
    private bool IsExplained(Gauge gauge)
    {
        ref readonly UsualRange plain = ref memory[Gauges.Plain], ofLevel = ref memory[Gauges.ForLevel];
        if (gauge.View == View.ForRecentPast)
        {
            // The end of a lull is no trouble.
            return Gauges.Plain.Read(Sums) < plain.Typical + (LogScale.TicksPerNeper / Math.Sqrt(Gauges.Plain.Length));
        }

        // Noise that follows the level sets a record with each new level.
        var followsLevel = ofLevel.Entered > FewestToExplain && plain.Scatter > LeastScatterToExplain && ofLevel.Scatter < plain.Scatter / 2;
        return followsLevel && gauge.View is View.Step or View.Roughness && 2 * LogScale.Of(Sums.Mean(View.ForLevel, gauge.Window)) < (ofLevel.Top + ofLevel.Typical) / 2;
    }

    private Novelty Read(Gauge gauge, int usual) => new(gauge.Key, gauge.View, gauge.Direction, gauge.Length, usual, (gauge.Read(Sums) ?? usual) - usual, views.Deviation(gauge));
}
