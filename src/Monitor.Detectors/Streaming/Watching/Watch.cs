using Monitor.Detectors.Streaming.Preparation;
using Monitor.Detectors.Streaming.Scoring;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Watching;

/// <summary>What the detectors say about the latest value.</summary>
/// <param name="Spread">The detector that sees a change of spread, if one does.</param>
/// <param name="Level">Whether the level seems to have moved.</param>
/// <param name="Reach">How many of the latest values the change can have begun in.</param>
internal readonly record struct Alarm(DetectorKinds Spread, bool Level, int Reach)
{
    public bool IsRaised => Spread != DetectorKinds.None || Level;
}

/// <summary>The three detectors and their thresholds.</summary>
internal sealed class Watch(DetectionSettings settings)
{
    private const int SquaredScoreToSize = NormalScore.StepsPerDeviation * NormalScore.StepsPerDeviation / RatioDetector.One;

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

    /// <summary>Whether the evidence is halfway to an alarm, on a logarithmic scale, and well above its usual size.</summary>
    public bool IsSuspicious => suspiciousFor > 0;

    /// <summary>The standard deviation of the log of the volatility while all is well.</summary>
    public double Wandering => isReturns ? clustering.Strength : 0;

    /// <summary>The scored values that pass between false alarms.</summary>
    public double RunLength { get; private set; }

    public double VariancePValue => blockwise.VariancePValue;

    public double KurtosisPValue => blockwise.KurtosisPValue;

    /// <summary>Takes a value's rank, and its residual in standard deviations.</summary>
    public Alarm Add(long index, RankInterval rank, double measured)
    {
        var (spread, level) = sequential.Add(rank);
        var score = NormalScore.Size(rank, Dither.ForRank(index));
        var size = isReturns
            ? (int)double.MinNative(Math.Abs(measured) * sizePerReturn, Clustering.LargestSize * RatioDetector.One)
            : ((score * score) + (SquaredScoreToSize / 2)) / SquaredScoreToSize;
        var window = ratio.Add(size, ratioBounds);
        var byRatio = window > 0 && (running & DetectorKinds.Ratio) != 0;
        var byBlocks = blockwise.Add(score) && calibration is not null && blockwise.Test(calibration) < blockwiseThreshold;
        var detector = spread >= sequentialThreshold ? DetectorKinds.Sequential
            : byRatio ? DetectorKinds.Ratio
            : byBlocks ? DetectorKinds.Blockwise
            : DetectorKinds.None;
        suspiciousFor = spread + level > suspicion ? Math.Min(suspiciousFor + 1, SeriesRecord.Capacity) : 0;

        // Returns are full of earlier swings that are no change, and have no level to shift.
        return isReturns
            ? new Alarm(detector, false, detector == DetectorKinds.Blockwise ? SeriesRecord.Capacity : 2 * Math.Max(window, suspiciousFor + Baseline.WarmUp / 2))
            : new Alarm(detector, level >= levelThreshold, SeriesRecord.Capacity);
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

        // A level shift pages nobody, so it has a budget of its own.
        levelThreshold = (float)(10 * runLength);
        suspicion = (float)Math.Max(200, Math.Sqrt(runLength));
        if ((running & DetectorKinds.Ratio) != 0)
        {
            var own = runLength / Budget.Share(settings, DetectorKinds.Ratio);
            ratioBounds = isReturns ? RatioBounds.ForReturns(own, clustering.Strength, Math.Max(1, baselineLength)) : RatioBounds.ForScores(own);
        }

        if ((running & DetectorKinds.Blockwise) != 0)
        {
            calibration ??= BlockwiseNull.For(settings.Blockwise);
            blockwiseThreshold = settings.Blockwise.Every * Budget.Share(settings, DetectorKinds.Blockwise) / (2 * runLength);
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
        codec.Value(ref suspiciousFor);
        codec.Value(ref sizePerReturn);
        codec.Value(ref baselineLength);
        codec.Value(ref clustering);
        codec.Value(ref sequential);
        codec.Value(ref ratio);
        blockwise.Transfer(codec);
    }
}
