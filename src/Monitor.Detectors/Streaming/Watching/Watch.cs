using System.Runtime.CompilerServices;
using Monitor.Detectors.Streaming.Preparation;
using Monitor.Detectors.Streaming.Scoring;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Watching;

/// <summary>What the detectors say about the latest value.</summary>
/// <param name="Spread">The detector that sees a change of spread; none if only the level seems to have moved.</param>
/// <param name="Reach">How many of the latest values the change can have begun in.</param>
internal readonly record struct Alarm(DetectorKinds Spread, int Reach);

/// <summary>The three detectors and their thresholds.</summary>
internal sealed class Watch(DetectionSettings settings)
{
    private const int SquaredScoreToSize = NormalScore.StepsPerDeviation * NormalScore.StepsPerDeviation / RatioDetector.One;

    // A level shift pages nobody, so it has a budget of its own, this many times as strict.
    private const double LevelCaution = 10;

    // Well above the evidence that chance usually leaves.
    private const double LeastSuspicion = 200;

    private readonly bool isReturns = settings.Profile == Profile.Returns;
    private readonly DetectorKinds running = settings.Detectors;
    private BlockwiseNull? calibration;
    private float sequentialThreshold;
    private float levelThreshold;
    private float suspicion;
    private int suspiciousFor;
    private double blockwiseThreshold;
    private double sizePerReturn;
    private SequentialDetector sequential;
    private BlockwiseDetector blockwise = new(settings.Blockwise);
    private RatioBounds ratioBounds;
    private RatioDetector ratio;
    private Clustering clustering;
    private int baselineLength;

    /// <summary>The alarm, when <see cref="Add"/> has just raised one.</summary>
    public Alarm Alarm { get; private set; }

    /// <summary>Whether the evidence is halfway to an alarm, on a logarithmic scale.</summary>
    public bool IsSuspicious => suspiciousFor > 0;

    /// <summary>The standard deviation of the log of the volatility while all is well.</summary>
    public double Wandering => isReturns ? clustering.Strength : 0;

    /// <summary>The scored values that pass between false alarms.</summary>
    public double RunLength { get; private set; }

    public Clustering Clustering => clustering;

    public double VariancePValue => blockwise.VariancePValue;

    public double KurtosisPValue => blockwise.KurtosisPValue;

    /// <summary>Takes a value's interval of ranks and its residual in standard deviations, and says whether that raises an alarm.</summary>
    // Inlined into its callers, it would use up the compiler's allowance for inlining the kernels into it.
    [MethodImpl(MethodImplOptions.NoInlining)]
    public bool Add(long index, float low, float high, double measured)
    {
        var rank = new RankInterval(low, high);
        var score = NormalScore.Size(rank, Dither.ForRank(index));
        var size = isReturns
            ? (int)double.MinNative(Math.Abs(measured) * sizePerReturn, Clustering.LargestSize * RatioDetector.One)
            : ((score * score) + (SquaredScoreToSize / 2)) / SquaredScoreToSize;
        var window = ratio.Add(size, ratioBounds);
        var byBlocks = blockwise.Add(score) && calibration is not null && blockwise.Test(calibration) < blockwiseThreshold;
        sequential.Add(rank);
        var (spread, level) = (sequential.Spread, sequential.Level);
        suspiciousFor = spread + level > suspicion ? Math.Min(suspiciousFor + 1, SeriesRecord.Capacity) : 0;
        return (spread >= sequentialThreshold || level >= levelThreshold || window > 0 || byBlocks) && Raise(window, byBlocks);
    }

    /// <summary>Takes the baseline of the moving ratios from a regime's returns, of which so many are new.</summary>
    public void LearnReturns(ReadOnlySpan<double> measured, long fresh)
    {
        baselineLength = measured.Length;
        sizePerReturn = RatioDetector.One / Clustering.UsualSize(measured);
        clustering.Learn(measured, fresh);
    }

    /// <summary>Sets the thresholds for one false alarm in so many scored values.</summary>
    public void Calibrate(double runLength)
    {
        RunLength = runLength;
        sequentialThreshold = (float)(runLength / SequentialDetector.Overshoot / Budget.Share(settings, DetectorKinds.Sequential));
        levelThreshold = isReturns ? float.PositiveInfinity : (float)(LevelCaution * runLength);
        suspicion = (float)Math.Max(LeastSuspicion, Math.Sqrt(runLength));
        var ofRatio = runLength / Budget.Share(settings, DetectorKinds.Ratio);
        ratioBounds = (running & DetectorKinds.Ratio) == 0 ? RatioBounds.None
            : isReturns ? RatioBounds.ForReturns(ofRatio, clustering, Math.Max(1, baselineLength), sizePerReturn / RatioDetector.One)
            : RatioBounds.ForScores(ofRatio);
        if ((running & DetectorKinds.Blockwise) != 0)
        {
            calibration ??= BlockwiseNull.For(settings.Blockwise);
            blockwiseThreshold = BlockwiseDetector.TestPeriod(settings.Blockwise, runLength) * Budget.Share(settings, DetectorKinds.Blockwise) / (2 * runLength);
        }
    }

    public void ForgetLevel() => sequential.ForgetLevel();

    public void Forget()
    {
        (sequential, ratio, suspiciousFor) = (default, default, 0);
        blockwise.Clear();
    }

    public void Transfer(StateCodec codec)
    {
        (suspiciousFor, sizePerReturn, baselineLength) = (codec.Pass(suspiciousFor), codec.Pass(sizePerReturn), codec.Pass(baselineLength));
        clustering.Transfer(codec);
        sequential.Transfer(codec);
        ratio.Transfer(codec);
        blockwise.Transfer(codec);
    }

    private bool Raise(int window, bool byBlocks)
    {
        var detector = sequential.Spread >= sequentialThreshold ? DetectorKinds.Sequential
            : window > 0 ? DetectorKinds.Ratio
            : byBlocks ? DetectorKinds.Blockwise
            : DetectorKinds.None;

        // Returns are full of earlier swings that are no change, so only the stretch that raised the alarm may explain it.
        var isRecent = isReturns && detector != DetectorKinds.Blockwise;
        Alarm = new Alarm(detector, isRecent ? Math.Max(2 * window, (2 * suspiciousFor) + Baseline.WarmUp) : SeriesRecord.Capacity);
        return true;
    }
}
