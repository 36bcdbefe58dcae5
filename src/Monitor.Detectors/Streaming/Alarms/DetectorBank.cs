using System.Runtime.CompilerServices;
using Monitor.Detectors.Streaming.Reference;
using Monitor.Detectors.Streaming.Scale;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Alarms;

/// <summary>What the detectors say about the latest value.</summary>
/// <param name="Spread">The detector that sees a change of spread; none if only the level seems to have moved.</param>
/// <param name="Reach">How many of the latest values the change can have begun in.</param>
internal readonly record struct Alarm(DetectorKinds Spread, int Reach);

/// <summary>Shows each value to every detector, and shares the budget among them.</summary>
internal sealed class DetectorBank
{
    // The values before the evidence began to build that may hold its start too.
    private const int ReachMargin = 50;

    private const int LongestSuspicion = 2000;

    private readonly DetectorKinds running;
    private readonly ReturnsModel returns;
    private readonly ShiryaevRoberts sequential;
    private readonly IChangeDetector[] detectors;
    private int suspiciousFor;

    public DetectorBank(DetectionSettings settings, ReturnsModel returns)
    {
        (running, this.returns) = (settings.Detectors, returns);

        // The first that alarms is named. The order is also that of saved state, so a new one goes last.
        detectors =
        [
            sequential = new ShiryaevRoberts(returns),
            new MovingRatio(returns),
            Blockwise = new BlockwiseDetector(settings.Blockwise),
        ];
    }

    /// <summary>The alarm, when <see cref="Add"/> has just raised one.</summary>
    public Alarm Alarm { get; private set; }

    /// <summary>Whether evidence of a change is building.</summary>
    public bool IsSuspicious => suspiciousFor > 0;

    /// <summary>The scored values that pass between false alarms.</summary>
    public double RunLength { get; private set; }

    public BlockwiseDetector Blockwise { get; }

    /// <summary>Takes a value's dither, its interval of ranks and its residual in standard deviations, and says whether that raises an alarm.</summary>
    // Inlined into its callers, it would use up the compiler's allowance for inlining the kernels into it.
    [MethodImpl(MethodImplOptions.NoInlining)]
    public bool Add(float dither, float low, float high, double measured)
    {
        var rank = new RankInterval(low, high);
        var value = new RankedValue(rank, NormalScore.Size(rank, dither), measured);
        var (first, longest) = (default(IChangeDetector), 0);
        foreach (var detector in detectors)
        {
            if (detector.Add(value) is > 0 and var length)
            {
                (first, longest) = (first ?? detector, Math.Max(longest, length));
            }
        }

        suspiciousFor = sequential.IsSuspicious ? Math.Min(suspiciousFor + 1, LongestSuspicion) : 0;
        if (first is null && !sequential.SeesLevelShift)
        {
            return false;
        }

        var reach = first is { SeesRecentChange: true } ? returns.LimitReach(Math.Max(2 * longest, (2 * suspiciousFor) + ReachMargin)) : SeriesRecord.Capacity;
        Alarm = new Alarm(first?.Kind ?? DetectorKinds.None, reach);
        return true;
    }

    /// <summary>Sets the thresholds for one false alarm in so many scored values.</summary>
    public void Calibrate(double runLength)
    {
        RunLength = runLength;
        var all = 0.0;
        foreach (var detector in detectors)
        {
            all += WeightOf(detector);
        }

        foreach (var detector in detectors)
        {
            detector.Calibrate(runLength, (1 - Budget.FlatlineShare) * WeightOf(detector) / Math.Max(1, all));
        }
    }

    public void ForgetLevel() => sequential.ForgetLevel();

    public void Forget()
    {
        suspiciousFor = 0;
        foreach (var detector in detectors)
        {
            detector.Forget();
        }
    }

    public void Transfer(StateCodec codec)
    {
        codec.Value(ref suspiciousFor);
        returns.TransferFit(codec);
        foreach (var detector in detectors)
        {
            detector.Transfer(codec);
        }
    }

    private double WeightOf(IChangeDetector detector) => (running & detector.Kind) == 0 ? 0 : detector.BudgetWeight;
}
