using System.Runtime.CompilerServices;
using Monitor.Detectors.Streaming.Reference;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Alarms;

/// <summary>Shows each value to the three rank detectors, and shares the budget among them. They lie in this one object, since every value needs them all.</summary>
internal sealed class DetectorBank(DetectionSettings settings)
{
    // The sequential detector's claim on the budget, where that of each other one is 1.
    private const double SequentialWeight = 18;

    private readonly DetectorKinds running = settings.Detectors;
    private ShiryaevRoberts sequential = new(watchesLevel: settings.Profile != Profile.Returns);
    private BlockwiseDetector blockwise = new(settings.Blockwise);
    private MovingRatio ratio;

    /// <summary>When <see cref="Add"/> has just raised an alarm, the detector that sees a change of spread. It is none if only the level seems to have moved.</summary>
    public DetectorKinds Alarm { get; private set; }

    /// <summary>Whether evidence of a change is building.</summary>
    public bool IsSuspicious { get; private set; }

    /// <summary>The scored values that pass between false alarms.</summary>
    public double RunLength { get; private set; }

    public (double Variance, double Kurtosis) BlockwisePValues => (blockwise.VariancePValue, blockwise.KurtosisPValue);

    /// <summary>Takes a value's dither and its interval of ranks, and says whether that raises an alarm.</summary>
    // Inlined into its callers, it would use up the compiler's allowance for inlining the kernels into it.
    [MethodImpl(MethodImplOptions.NoInlining)]
    public bool Add(float dither, float low, float high)
    {
        var rank = new RankInterval(low, high);
        var score = NormalScore.Size(rank, dither);
        var (bySequential, byRatio, byBlockwise) = (sequential.Add(rank), ratio.Add(score), blockwise.AddAndTest(score));
        Alarm = bySequential ? DetectorKinds.Sequential : byRatio ? DetectorKinds.Ratio : byBlockwise ? DetectorKinds.Blockwise : DetectorKinds.None;
        IsSuspicious = sequential.IsSuspicious;
        return Alarm != DetectorKinds.None || sequential.SeesLevelShift;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Prefetch()
    {
        Cache.Prefetch(in running);
        Cache.PrefetchAll(in sequential);
        blockwise.Prefetch();
        ratio.Prefetch();
    }

    /// <summary>Sets the thresholds for one false alarm in <paramref name="runLength"/> scored values. The share of a detector that is off is 0.</summary>
    public void Calibrate(double runLength)
    {
        var all = Math.Max(1, WeightOf(DetectorKinds.Sequential) + WeightOf(DetectorKinds.Ratio) + WeightOf(DetectorKinds.Blockwise));
        double ShareOf(DetectorKinds detector) => (1 - Budget.FlatlineShare) * WeightOf(detector) / all;

        RunLength = runLength;
        sequential.Calibrate(runLength, ShareOf(DetectorKinds.Sequential));
        ratio.Calibrate(runLength, ShareOf(DetectorKinds.Ratio));
        blockwise.Calibrate(runLength, ShareOf(DetectorKinds.Blockwise));
    }

    public void ForgetLevel() => sequential.ForgetLevel();

    public void Forget()
    {
        IsSuspicious = false;
        sequential.Forget();
        ratio.Forget();
        blockwise.Forget();
    }

    public void Transfer(StateCodec codec)
    {
        IsSuspicious = codec.Pass(IsSuspicious ? 1 : 0) > 0;
        codec.SkipRetired(EarlierLayouts.ReturnsFitBytes);
        sequential.Transfer(codec);
        ratio.Transfer(codec);
        blockwise.Transfer(codec);
    }

    private double WeightOf(DetectorKinds detector) => (running & detector) == 0 ? 0 : detector == DetectorKinds.Sequential ? SequentialWeight : 1;
}
