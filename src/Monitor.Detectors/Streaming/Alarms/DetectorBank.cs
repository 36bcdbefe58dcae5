using System.Runtime.CompilerServices;
using Monitor.Detectors.Streaming.Reference;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Alarms;

/// <summary>Shows each value to every detector, and shares the budget among them.</summary>
internal sealed class DetectorBank
{
    private readonly DetectorKinds running;
    private readonly ShiryaevRoberts sequential;
    private readonly IChangeDetector[] detectors;

    public DetectorBank(DetectionSettings settings)
    {
        running = settings.Detectors;

        // The first that alarms is named. The order is also that of saved state, so a new one goes last.
        detectors =
        [
            sequential = new ShiryaevRoberts(watchesLevel: settings.Profile != Profile.Returns),
            new MovingRatio(),
            Blockwise = new BlockwiseDetector(settings.Blockwise),
        ];
    }

    /// <summary>When <see cref="Add"/> has just raised an alarm, the detector that sees a change of spread. It is none if only the level seems to have moved.</summary>
    public DetectorKinds Alarm { get; private set; }

    /// <summary>Whether evidence of a change is building.</summary>
    public bool IsSuspicious { get; private set; }

    /// <summary>The scored values that pass between false alarms.</summary>
    public double RunLength { get; private set; }

    public BlockwiseDetector Blockwise { get; }

    /// <summary>Takes a value's dither and its interval of ranks, and says whether that raises an alarm.</summary>
    // Inlined into its callers, it would use up the compiler's allowance for inlining the kernels into it.
    [MethodImpl(MethodImplOptions.NoInlining)]
    public bool Add(float dither, float low, float high)
    {
        var rank = new RankInterval(low, high);
        var value = new RankedValue(rank, NormalScore.Size(rank, dither));
        var first = DetectorKinds.None;
        foreach (var detector in detectors)
        {
            if (detector.Add(value) && first == DetectorKinds.None)
            {
                first = detector.Kind;
            }
        }

        (Alarm, IsSuspicious) = (first, sequential.IsSuspicious);
        return first != DetectorKinds.None || sequential.SeesLevelShift;
    }

    /// <summary>Sets the thresholds for one false alarm in <paramref name="runLength"/> scored values.</summary>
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
        IsSuspicious = false;
        foreach (var detector in detectors)
        {
            detector.Forget();
        }
    }

    public void Transfer(StateCodec codec)
    {
        IsSuspicious = codec.Pass(IsSuspicious ? 1 : 0) > 0;
        codec.SkipRetired(EarlierLayouts.ReturnsFitBytes);
        foreach (var detector in detectors)
        {
            detector.Transfer(codec);
        }
    }

    private double WeightOf(IChangeDetector detector) => (running & detector.Kind) == 0 ? 0 : detector.BudgetWeight;
}
