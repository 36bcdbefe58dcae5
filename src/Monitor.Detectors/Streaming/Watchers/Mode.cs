using Monitor.Detectors.Streaming.Memory;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Watchers;

/// <summary>The circumstances of a series, which say who may page and who may learn.</summary>
internal sealed class Mode(DetectionSettings settings, SeriesRecord record)
{
    // Nearly all markets cluster, so returns must first look independent for this many values.
    private const int ProbationOfReturns = 1200;

    private readonly bool hasRanks = settings.Detectors != DetectorKinds.Memory;
    private Steadiness steadiness = Steadiness.After(settings.Profile == Profile.Returns ? ProbationOfReturns : 0);

    public ref Steadiness Steadiness => ref steadiness;

    /// <summary>Whether it has warmed up and knows its season.</summary>
    public bool IsWatched { get; set; }

    /// <summary>The index of the first value that was watched.</summary>
    public long Since { get; set; }

    public bool IsMuted { get; set; }

    /// <summary>Whether the latest value belongs to a run that only the watcher of flatlines looks at.</summary>
    public bool IsStuck { get; set; }

    /// <summary>The index of the value that ended the latest such run.</summary>
    public long ResumedAt { get; set; } = long.MinValue / 2;

    /// <summary>The change of variance or kurtosis that is followed and has not been learnt.</summary>
    public Finding? Trouble { get; set; }

    /// <summary>Whether someone has been paged for it.</summary>
    public bool HasPaged { get; set; }

    public bool MayPage => IsWatched && !IsMuted;

    public bool MayLearn => !IsMuted;

    /// <summary>Whether the latest values may be taken for ordinary operation.</summary>
    public bool IsCalm => MayLearn && Trouble is null;

    /// <summary>What a young series does for the first time is likelier a habit than a fault.</summary>
    public bool IsYoung => record.Count - Since < LongMemory.LongCalm;

    /// <summary>A process without the long memory is taken for steady whatever it does.</summary>
    public bool JudgesSteadiness { get; } = settings.LearnsHabits || settings.Profile == Profile.Returns;

    /// <summary>Whether any change of regime is news.</summary>
    public bool IsSteady => steadiness.IsSteady || !JudgesSteadiness;

    /// <summary>Whether the rank detectors may page.</summary>
    public bool IsRanked => IsSteady && hasRanks;

    public bool IsIn(ChangeKind kind, ChangeDirection direction) => Trouble?.Kind == kind && Trouble.Direction == direction;

    public void Transfer(StateCodec codec) =>
        (IsWatched, Since, IsMuted, IsStuck, ResumedAt) = (codec.Flag(IsWatched), codec.Pass(Since), codec.Flag(IsMuted), codec.Flag(IsStuck), codec.Pass(ResumedAt));
}
