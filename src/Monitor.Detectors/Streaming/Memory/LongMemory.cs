using Monitor.Detectors.Streaming.Alarms;
using Monitor.Detectors.Streaming.Numerics;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Memory;

/// <summary>What a series has done before, over months. It answers one question: is the present spread new?</summary>
internal abstract class LongMemory(DetectionSettings settings, SeriesRecord record, Steadiness steadiness)
{
    /// <summary>Trouble whose variance is this many times its settled estimate is new trouble.</summary>
    public const double MuchWorse = 4.5;

    /// <summary>The same in ticks of a standard deviation.</summary>
    public static readonly int MuchWorseTicks = LogScale.Of((float)MuchWorse) / 2;

    // What is remembered fades once in an epoch: half a year, but at least so many values, or a count where there are no times.
    private const long EpochTicks = 182 * TimeSpan.TicksPerDay;
    private const int ShortestEpoch = 2000;
    private const int EpochWithoutTimes = 250_000;

    private Steadiness steadiness = steadiness;

    public ref Steadiness Steadiness => ref steadiness;

    public bool IsSteady => steadiness.IsSteady;

    /// <summary>What <see cref="Add"/> has just found.</summary>
    public Novelty Found { get; protected set; }

    /// <summary>The index of the first value that it has seen.</summary>
    public long Since { get; private set; }

    /// <summary>Whether it learns nothing for now.</summary>
    public bool IsMuted { get; set; }

    /// <summary>The present variance over the typical one.</summary>
    public abstract double VarianceRatio { get; }

    /// <summary>The values in an epoch, at the series' pace.</summary>
    public double Epoch => record.Clock.Pace > 0 ? Math.Max(ShortestEpoch, EpochTicks / record.Clock.Pace) : EpochWithoutTimes;

    protected DetectionSettings Settings => settings;

    protected SeriesRecord Record => record;

    protected double RunLength => Budget.RunLength(settings, record.Clock.Pace);

    /// <summary>The direction of the open incident of variance, if there is one.</summary>
    protected ChangeDirection? Open { get; private set; }

    public static LongMemory For(Profile profile, DetectionSettings settings, SeriesRecord record) =>
        profile == Profile.Returns ? new ReturnsMemory(settings, record) : new ProcessMemory(settings, record);

    /// <summary>Learns the retained values from one index up to another, whose standard deviation is about the unit.</summary>
    public void Start(long from, long to, double unit)
    {
        Since = from;
        Recall(from, to, unit);
    }

    /// <summary>Takes the record's latest value, and says whether the spread is new: beyond every habit, or much worse than the open incident.</summary>
    public abstract bool Add();

    /// <summary>Takes note that the values before the latest were left out.</summary>
    public virtual void Resume()
    {
    }

    /// <summary>Takes a regular fit of the regime, so many values after the last. False alarms come with the budget, and must not add up to a habit.</summary>
    public void TakeFit(double clustering, long values) => steadiness.TakeFit(clustering, values, Math.Min(RunLength / 2, Epoch));

    /// <summary>Reads again the gauge that found something.</summary>
    public abstract Novelty Read(in Novelty found);

    /// <summary>Whether what was found goes on.</summary>
    public abstract bool Lasts(in Novelty found);

    /// <summary>Whether what was found is still in its gauge's window, but no longer in the latest values.</summary>
    public virtual bool HasJustEnded(in Novelty found) => false;

    /// <summary>The calm values that end what was found.</summary>
    public abstract int CalmAfter(in Novelty found);

    /// <summary>The level that the series has just left all its habits for, with the nearest of them.</summary>
    public virtual (double Usual, double Present, long Since)? NewLevel => null;

    /// <summary>The spread at each retained value, beside its usual range.</summary>
    public abstract SpreadHistory? ToHistory();

    /// <summary>An incident opens, or supersedes the open one, with a standard deviation so many ticks beyond the usual.</summary>
    public virtual void BeginIncident(ChangeKind kind, ChangeDirection direction, int excess) => Open = kind == ChangeKind.Variance ? direction : null;

    /// <summary>The incident ends. One that is accepted becomes a habit.</summary>
    public virtual void EndIncident(bool isAccepted) => Open = null;

    /// <summary>A person vouches for what has been accepted, so that it stays a habit after a repair.</summary>
    public virtual void Confirm()
    {
    }

    public virtual void Transfer(StateCodec codec)
    {
        (Since, Open) = (codec.Pass(Since), codec.Optional(Open));
        steadiness.Transfer(codec);
    }

    protected abstract void Recall(long from, long to, double unit);
}
