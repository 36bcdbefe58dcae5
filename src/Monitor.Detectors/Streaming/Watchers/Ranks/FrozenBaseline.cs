using Monitor.Detectors.Streaming.Alarms;
using Monitor.Detectors.Streaming.Diagnosis;
using Monitor.Detectors.Streaming.Reference;
using Monitor.Detectors.Streaming.Regimes;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Watchers;

/// <summary>The baseline that a series has left, frozen, and what later values look like against it.</summary>
internal struct FrozenBaseline
{
    private Baseline baseline;
    private RankCells cells;
    private RecoveryTest recovery;
    private Moments usual;
    private double usualLevel;
    private uint alternatives;

    /// <summary>Freezes a regime that has just ended.</summary>
    public FrozenBaseline(CurrentRegime regime, long ended, in Baseline latest)
    {
        using var window = regime.ValuesOf(ended);
        (Regime, baseline) = (ended, latest);
        cells = baseline.Fit(window);
        (usual, usualLevel) = (MomentsOf(window, ..), baseline.Level);
    }

    public long Regime { get; private set; }

    public readonly bool Predicts => baseline.Model.Predicts;

    public readonly long End => recovery.End;

    public readonly double Deviation => baseline.LocationScale.Deviation;

    /// <summary>Looks for the end of a change that began at the index.</summary>
    public void Begin(CurrentRegime regime, long start, long calm, ChangeKind kind, ChangeDirection direction)
    {
        (recovery, alternatives) = (new RecoveryTest(start, calm), 0);
        for (var i = 0; i < Alternatives.FirstLevel; i++)
        {
            var holdsOpen = Alternatives.All[i].Kind != kind || Alternatives.All[i].Direction == direction;
            alternatives |= holdsOpen ? 1u << i : 0;
        }

        using var window = regime.ValuesSince(start);
        baseline.Follow(window, usualLevel);
        for (var i = 0; i < window.Count; i++)
        {
            Add(window.IndexAt(i), window.Residuals[i]);
        }
    }

    /// <summary>Takes the record's latest value, and says whether the series is back.</summary>
    public bool HasReturned(SeriesRecord record, double scale) =>
        !(record.Repeats > 0 && baseline.Ties.DropsRepeats)
        && Add(record.LatestIndex, baseline.LocationScale.Measure(baseline.Residual(record.Latest, new Dither(record.LatestIndex)) / scale));

    /// <summary>Compares the values between two indices with the baseline, and takes over the latest level. Null if none are left.</summary>
    public Comparison? Compare(CurrentRegime regime, long start, long end)
    {
        using var window = regime.ValuesSince(start);
        baseline.Follow(window, usualLevel);
        var count = window.PositionOf(end);
        return count > 0 ? new Comparison(usual, MomentsOf(window, ..count), Deviation) : null;
    }

    public void Transfer(StateCodec codec)
    {
        (Regime, usualLevel, alternatives) = (codec.Pass(Regime), codec.Pass(usualLevel), codec.Pass(alternatives));
        usual = new Moments(codec.Pass(usual.Count), codec.Pass(usual.Variance), codec.Pass(usual.Kurtosis));
        baseline.Transfer(codec);
        cells.Transfer(codec);
        recovery.Transfer(codec);
    }

    private bool Add(long index, double measured) => recovery.Add(index, cells.Interval(cells.CellOf((float)measured)), alternatives);

    private readonly Moments MomentsOf(RegimeWindow window, Range range) =>
        Moments.Of(baseline.Undithered(window, stackalloc double[window.Count])[range], baseline.Ties.Step / Deviation);
}
