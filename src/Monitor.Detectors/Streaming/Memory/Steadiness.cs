using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Memory;

/// <summary>
/// Whether a series is steady, so that any change of regime is news. It is while the sizes of its residuals look independent,
/// it has had few changes, and few alarms that were none.
/// </summary>
internal struct Steadiness
{
    /// <summary>The clustering, in standard errors, that independent residuals show about once in a thousand tests.</summary>
    public const double Clustered = 3.3;

    // A regular fit is one of many, and may hold the start of a change.
    private const double ClusteredAtFit = 6;
    private const double Independent = 1.5;

    // One or two faults are no habit, once each stands against CalmPerChange calm values.
    private const int MostChanges = 2;
    private const double CalmPerChange = 350;

    private const double CalmPerMisfit = 400;
    private const double MostMisfits = 6;

    // The values that must look independent again. It is longer for a misfit, which that cannot show, and grows with every relapse.
    private const long FirstProbation = 25_000;
    private const int ProbationOfMisfit = 3;
    private const int ProbationGrowth = 4;
    private const long LongestProbation = 1L << 40;

    private float changes;
    private float misfits;
    private long calm;
    private long probation;
    private long lastProbation;

    public bool IsSteady { get; private set; }

    /// <summary>It is steady from the start, or only once its residuals have looked independent for <paramref name="values"/> values.</summary>
    public static Steadiness After(long values) => new() { probation = values, lastProbation = values, IsSteady = values == 0 };

    /// <summary>Takes a regular fit outside any incident.</summary>
    /// <param name="clustering">The clustering of its residuals, in standard errors.</param>
    /// <param name="values">The values since the last one.</param>
    /// <param name="perChange">The values after which a change is forgotten.</param>
    public void TakeFit(double clustering, long values, double perChange)
    {
        calm += values;
        changes = (float)Math.Max(0, changes - (values / perChange));
        misfits = (float)Math.Max(0, misfits - (values / CalmPerMisfit));
        if (probation > 0)
        {
            probation = clustering < Independent ? probation - values : clustering > Clustered ? lastProbation = Math.Max(lastProbation, FirstProbation) : probation;
        }
        else if (clustering > ClusteredAtFit)
        {
            Fail(1);
        }

        Judge();
    }

    /// <summary>Takes a change of spread after <paramref name="values"/> values, and says whether they bear out that the series was steady.</summary>
    public bool BearsOut(double clustering, long values)
    {
        calm = Math.Max(calm, values);
        if (clustering > Clustered)
        {
            Fail(1);
        }

        return Judge();
    }

    public void CountChange(double weight = 1)
    {
        changes = weight < 1 ? changes + (float)weight : MathF.Ceiling(changes) + 1;
        Judge();
    }

    /// <summary>Takes an alarm that was no change of spread. A model that keeps failing is no judge of one.</summary>
    public void CountMisfit()
    {
        if (++misfits > MostMisfits)
        {
            misfits = 0;
            Fail(ProbationOfMisfit);
            Judge();
        }
    }

    public void Transfer(StateCodec codec)
    {
        (changes, misfits, calm, probation, lastProbation) = (codec.Pass(changes), codec.Pass(misfits), codec.Pass(calm), codec.Pass(probation), codec.Pass(lastProbation));
        Judge();
    }

    private bool Judge() => IsSteady = probation <= 0 && changes <= Math.Min(MostChanges, calm / CalmPerChange);

    private void Fail(double factor) => probation = probation > 0 ? probation : lastProbation = Math.Clamp(ProbationGrowth * lastProbation, (long)(factor * FirstProbation), LongestProbation);
}
